#pragma once

#include "driver/Krylov.hpp"

namespace Loxos::Tools {

struct BelosOutcome {
  int iterations = 0;
  std::vector<double> history;  ///< estimates of the worst column's residual norm, from the start on
};

/// One run of a Belos solver from x = 0, with the tolerance and the most iterations of `plan`. It is cut
/// short if it diverges or stalls. Collective.
BelosOutcome runBelos(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
                      const MultiVector& b, MultiVector& x, const KrylovPlan& plan);

/// Makes sure that Belos::SolverFactory knows its CG and GMRES solvers, and Loxos's flexible CG.
void registerBelosSolvers();

/// NaN if any is.
double largestOf(const std::vector<double>& values);

}  // namespace Loxos::Tools
