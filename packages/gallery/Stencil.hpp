#pragma once

#include <cmath>

#include "gallery/Discretizations.hpp"

namespace Loxos::Tools {

/// Sums the couplings of a point to the 27 around it.
class Stencil {
 public:
  Stencil(const Grid& grid, long long id) : grid_(grid), centre_(grid.indexOf(id)) {}

  const GridIndex& centre() const { return centre_; }
  void add(long long dx, long long dy, long long dz, double value) {
    weights_[13 + dx + 3 * dy + 9 * dz] += value;
  }

  /// Couplings that vanish but for rounding are left out.
  void appendTo(StencilRow& row) const {
    for (int k = 0; k < 27; ++k) {
      const GridIndex index{centre_[0] + k % 3 - 1, centre_[1] + k / 3 % 3 - 1, centre_[2] + k / 9 - 1};
      if (grid_.isInterior(index) && std::fabs(weights_[k]) > 1e-15 * weights_[13]) {
        row.emplace_back(grid_.idOf(index), weights_[k]);
      }
    }
  }

 private:
  Grid grid_;
  GridIndex centre_;
  std::array<double, 27> weights_{};
};

}  // namespace Loxos::Tools
