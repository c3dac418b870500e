#pragma once

#include <complex>
#include <vector>

#include "sparse/SparseRows.hpp"

// Small eigenproblems, by LAPACK. All throw Loxos::InternalError if it fails.
namespace Loxos::Details {

/// The eigenvectors of A v = lambda T v for a definite T, one after another by ascending lambda.
std::vector<double> generalizedEigenvectors(const GrowingRows& A, const GrowingRows& T);

/// The eigenvalues of a symmetric tridiagonal matrix, ascending.
std::vector<double> tridiagonalEigenvalues(std::vector<double> diagonal, std::vector<double> offDiagonal);

/// The eigenvalues of the upper Hessenberg matrix with these columns. Column j has at least j + 2 entries.
std::vector<std::complex<double>> hessenbergEigenvalues(const std::vector<std::vector<double>>& columns);

struct RitzPair {
  std::complex<double> value;
  /// Of a complex pair, the first has the real part of its vector and the second the imaginary part.
  std::vector<double> vector;
};

/// The eigenvalues and eigenvectors of an upper Hessenberg matrix, which is given as for
/// hessenbergEigenvalues().
std::vector<RitzPair> hessenbergEigenpairs(const std::vector<std::vector<double>>& columns);

}  // namespace Loxos::Details
