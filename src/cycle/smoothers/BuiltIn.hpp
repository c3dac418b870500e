#pragma once

#include "cycle/smoothers/Smoother.hpp"

namespace Loxos::Details {

/// Multicolour or natural Gauss-Seidel, as the level is ordered. A symmetric sweep is a forward one and a
/// backward one.
SmootherFactory gaussSeidel(const SmootherSettings& settings);

/// Chebyshev's fourth kind on the row-normalised matrix, which needs no eigenvalue estimate. On a level
/// without symmetry, as many steps of damped Jacobi take its place if they reduce noise more.
SmootherFactory polynomialSmoother(int degree);

/// The smoother that the settings name. Throws Loxos::Error if it is not built in.
SmootherFactory builtInSmoother(const SmootherSettings& settings);

}  // namespace Loxos::Details
