#pragma once

#include "Loxos_Solve.hpp"
#include "krylov/LinearSystem.hpp"

namespace Loxos::Details {

/// Solves A X = B from the X that is given, and leaves the best iterate if it fails. `leastEigenvalue` is
/// that of M A as far as it is known. Throws Loxos::Error for bad options, and for NaN or Inf in B or X.
/// Collective.
SolveResult solve(const LinearSystem& system, double leastEigenvalue, Columns<const double> B,
                  Columns<double> X, const KrylovOptions& options);

}  // namespace Loxos::Details
