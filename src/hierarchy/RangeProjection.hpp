#pragma once

#include "distributed/PartProducts.hpp"
#include "distributed/PlacedMatrix.hpp"
#include "hierarchy/NullSpace.hpp"
#include "hierarchy/ScalingAndElimination.hpp"

namespace Loxos::Details {

/// Brings a residual into the range of a singular matrix, by the least change in a weighted norm. Any other
/// projection would move rounding errors from large rows into small ones, where that norm magnifies them.
class RangeProjection {
 public:
  /// For a null space that is two-sided. Each vector of a block has its own weights. They and the residuals
  /// lie in the memory of the kernels. Collective.
  RangeProjection(const NullSpace& nullSpace, const ScalingAndElimination& frame, Vectors weights,
                  const KernelSettings& kernels = {});

  /// Collective.
  void operator()(Vectors r);

 private:
  /// A null vector of the transpose, and the change that takes one unit of it out of a residual. Both are
  /// blocks.
  struct Direction {
    PlacedArray<double> leftNull;
    PlacedArray<double> change;
  };

  /// Those of r, with the columns of eliminated unknowns moved to the right-hand side.
  Vectors reducedRows(Vectors r) const;

  int numRows_;
  std::shared_ptr<const PartProducts> products_;
  std::vector<double> shares_;  ///< by part, and then by vector of the block
  std::vector<Direction> directions_;
  std::vector<PlacedMatrix> eliminations_;
  PlacedArray<double> rowScale_;  ///< this and the next are empty without eliminations
  std::array<PlacedArray<double>, 2> reduced_;
};

}  // namespace Loxos::Details
