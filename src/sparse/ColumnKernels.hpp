#pragma once

#include "sparse/SparseRows.hpp"

// Kernels on plain vectors in row order, for Krylov methods. Each returns this rank's part of its sums.
namespace Loxos::Details {

double localDot(int count, const double* x, const double* y);

/// x += length unit p and r -= length Ap. Returns r . r.
double stepAlong(int count, double length, double unit, const double* p, const double* Ap, double* x,
                 double* r);

/// A search direction p, before and after its product with the matrix.
struct SearchDirection {
  const double* byColumn;  ///< p with its ghosts, in the order of the matrix's columns
  const double* p;
  const double* residual;
  double* Ap;
  double energy = 0;  ///< p . Ap
  double slope = 0;   ///< p . residual
};

/// Sets Ap, the energy and the slope of each. Offset is int or std::size_t.
template <class Offset>
void multiplyDirections(BorrowedRows<Offset> A, std::vector<SearchDirection>& directions);

}  // namespace Loxos::Details
