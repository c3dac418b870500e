#pragma once

#include "setup/vectors/TestVectors.hpp"

// The multilevel eigensolver for A v = lambda T v. All of these are collective.
namespace Loxos::Details {

/// The lowest `count` pairs of a small level, by LAPACK. On a large one the present pairs stay.
void solveForEigenpairs(const Matrix& A, const Matrix& T, int count, Eigenpairs& pairs);

/// `A` is the fine level's.
Eigenpairs interpolateEigenpairs(const Matrix& A, const Matrix& P, Eigenpairs coarse);

/// Gauss-Seidel on (A - lambda T) v = 0, with lambda following the Rayleigh quotient.
void relaxEigenpairs(const Matrix& A, const Matrix& T, int sweeps, Eigenpairs& pairs);

}  // namespace Loxos::Details
