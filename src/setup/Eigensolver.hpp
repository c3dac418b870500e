#pragma once

#include "setup/Level.hpp"

// The multilevel eigensolver for A v = lambda T v. All of these are collective.
namespace Loxos::Details {

/// Gives level l its T, if it lacks it. T is the identity on the finest.
void carryMassMatrixDown(Levels& levels, std::size_t l);

/// The lowest `count` pairs of a small level, by LAPACK. On a large one the present pairs stay.
void solveForEigenpairs(Level& level, int count);

void interpolateEigenpairs(const Level& coarse, Level& fine);

/// Gauss-Seidel on (A - lambda T) v = 0, with lambda following the Rayleigh quotient.
void relaxEigenpairs(Level& level, int sweeps);

}  // namespace Loxos::Details
