#pragma once

#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// LAPACK's banded LU factorisation in reverse Cuthill-McKee order, which also takes a singular matrix.
class BandedLU {
 public:
  /// A has a unit diagonal and a symmetric pattern. A pivot below `nullPivot` is set to one.
  BandedLU(const GrowingRows& A, double nullPivot);

  double bytes() const { return static_cast<double>(factor_.size() * sizeof(double)); }

  /// Overwrites a right-hand side with the solution.
  void solve(double* x);

 private:
  int stride() const { return 3 * halfWidth_ + 1; }
  double& entry(int i, int j) { return factor_[startOf(j, stride()) + startOf(2, halfWidth_) + i - j]; }

  std::vector<int> order_;
  int halfWidth_ = 0;
  std::vector<double> factor_;
  std::vector<int> swaps_;
  std::vector<double> permuted_;
};

}  // namespace Loxos::Details
