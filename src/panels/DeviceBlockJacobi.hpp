#pragma once

#include "distributed/DeviceOperator.hpp"
#include "panels/Grouping.hpp"

namespace Loxos::Details {

/// Jacobi's method in the diagonal blocks of the panels, on the device. On long rows it takes the place of
/// the host's block Gauss-Seidel. Its D is scaled such that the spectrum of D^-1 A ends below one.
class DeviceBlockJacobi {
 public:
  /// The widest block of vectors, which the rich setup smooths at once.
  static constexpr int widestBlock = packSize;

  /// Groups the rows into panels. The blocks are unset until fill().
  explicit DeviceBlockJacobi(const SparseRows& A);

  /// `onDevice` has long rows and the present values of A. Collective.
  void fill(const Matrix& A, bool isSymmetric, const DeviceOperator& onDevice);

  /// In one launch, for a width of 1, blockWidth or widestBlock. It leaves b - A x in `residual`, which has a
  /// row for each position. Collective.
  void relax(const DeviceOperator& A, JacobiStep step, double* residual) const;

  /// The rows, and the padding of the panels.
  int numPositions() const { return length(rowAt_); }
  double bytes() const {
    return static_cast<double>(inverses_.size() * sizeof(double) + rowAt_.size() * sizeof(int));
  }

 private:
  Array<int> rowAt_;  ///< -1 in the padding
  DeviceArray<int> rowAtOnDevice_;
  DeviceArray<double> inverses_;  ///< of each panel's block, column by column
  double topOfSpectrum_ = 1;
};

}  // namespace Loxos::Details
