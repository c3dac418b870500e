#pragma once

#include "sparse/SparseRows.hpp"

// Kernels on plain vectors in row order, for Krylov methods. Each returns this rank's part of its sums.
namespace Loxos::Details {

double localDot(int count, const double* x, const double* y);

// In these two, a factor of zero leaves its vector unread.

/// r -= alpha Ap. Returns r . r.
double reduceResidual(int count, double alpha, const double* Ap, double* r);
/// d += alpha p, and then p = z + beta p.
void turnDirection(int count, double alpha, double* d, const double* z, double beta, double* p);

/// A search direction p, before and after its product with the matrix.
struct SearchDirection {
  const double* byColumn;  ///< p with its ghosts, in the order of the matrix's columns
  const double* p;
  double* Ap;
};

/// Sets Ap of up to eight directions, and returns p . Ap. Offset is int or std::size_t.
template <class Offset>
std::vector<double> multiplyDirections(BorrowedRows<Offset> A,
                                       const std::vector<SearchDirection>& directions);

}  // namespace Loxos::Details
