#pragma once

#include "io/Types.hpp"

namespace Loxos::Details {

enum class KrylovMethod { CG, FlexibleCG, Gmres, FlexibleGmres };

/// The one named, or for an empty name the cheapest that is valid. Throws Loxos::Error if it is not valid.
KrylovMethod chooseKrylovMethod(const std::string& name, const Summary& preconditioner,
                                bool prefersFlexibleCG = false);

std::string nameOf(KrylovMethod method);

struct KrylovPlan {
  KrylovMethod method = KrylovMethod::CG;
  double tolerance = 1e-8;
  int maxIterations = 500;
  Teuchos::ParameterList belos{};  ///< further entries for the solver
  bool recordsHistory = true;
};

struct KrylovResult {
  bool converged = false;  ///< by the true residual
  int iterations = 0;
  double residual = 0;          ///< the true relative one, of the worst column
  std::vector<double> history;  ///< the method's own estimates of it
  std::string breakdown;        ///< what Belos said, if it gave up
};

/// Solves from x = 0. Collective. Throws Loxos::Error if Belos refuses the plan's entries.
KrylovResult solveWithBelos(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
                            const MultiVector& b, MultiVector& x, const KrylovPlan& plan);

}  // namespace Loxos::Details
