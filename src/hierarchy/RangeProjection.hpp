#pragma once

#include "base/Vectors.hpp"
#include "hierarchy/NullSpace.hpp"
#include "hierarchy/ScalingAndElimination.hpp"

namespace Loxos::Details {

/// Brings a residual into the range of a singular matrix, by the least change in a weighted norm. Any other
/// projection would move rounding errors from large rows into small ones, where that norm magnifies them.
class RangeProjection {
 public:
  /// For a null space that is two-sided. Each vector of a block has its own weights. Collective.
  RangeProjection(const NullSpace& nullSpace, const ScalingAndElimination& frame, Vectors weights);

  /// Collective.
  void operator()(Vectors r) const;

 private:
  /// A null vector of the transpose, and the change that takes one unit of it out of a residual.
  struct Direction {
    Array<double> leftNull;
    Array<double> change;
  };

  /// Those of r, with the columns of eliminated unknowns moved to the right-hand side.
  Columns<const double> reducedRows(Columns<const double> r, Array<double>& storage) const;

  Parts parts_;
  ScalingAndElimination frame_;
  PartSums sums_;
  std::vector<std::vector<Direction>> directions_;  ///< by vector of the block
};

}  // namespace Loxos::Details
