#pragma once

#include <vector>

#include "sparse/SparseRows.hpp"

// Small eigenproblems, by LAPACK. Both throw Loxos::InternalError if it fails.
namespace Loxos::Details {

/// The eigenvectors of A v = lambda T v for a definite T, one after another by ascending lambda.
std::vector<double> generalizedEigenvectors(const GrowingRows& A, const GrowingRows& T);

/// Those of a symmetric tridiagonal matrix, ascending.
std::vector<double> tridiagonalEigenvalues(std::vector<double> diagonal, std::vector<double> offDiagonal);

}  // namespace Loxos::Details
