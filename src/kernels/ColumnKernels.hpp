#pragma once

#include "kernels/Arrays.hpp"

// Kernels on plain vectors in row order, for Krylov methods. Each returns this rank's part of its sums.
namespace Loxos::Details {

/// All but localDot need this.
constexpr bool kernelsRunOnHost = std::is_same_v<Device::memory_space, Kokkos::HostSpace>;

double localDot(int count, const double* x, const double* y);

/// x += length p and r -= length Ap. Returns r . r.
double stepAlong(int count, double length, const double* p, const double* Ap, double* x, double* r);

/// Compressed rows that belong to someone else.
template <class Offset>
struct BorrowedRows {
  int numRows;
  const Offset* offsets;
  const int* columns;
  const double* values;
};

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
