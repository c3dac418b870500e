#pragma once

#include "Loxos_Solve.hpp"
#include "krylov/LinearSystem.hpp"

namespace Loxos::Details {

/// Solves A X = B from the X that is given, and leaves the iterate with the least estimated error if it
/// fails. Throws Loxos::Error for bad options, and for NaN or Inf in B or X. Both lie where the matrix does.
/// Collective.
SolveResult solve(const LinearSystem& system, const Conditioning& conditioning, Columns<const double> B,
                  Columns<double> X, const KrylovOptions& options);

}  // namespace Loxos::Details
