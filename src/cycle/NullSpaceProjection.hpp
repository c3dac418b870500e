#pragma once

#include "cycle/storage/SliceKernels.hpp"
#include "hierarchy/NullSpace.hpp"

namespace Loxos::Details {

/// Turns a cycle M into Q M Q + Z G Z^T. Z holds the null vectors, Q = I - Z Z^T, and G is what Jacobi's
/// method gives on Z. A cycle by itself multiplies a null vector by about the number of rows, and CG then
/// diverges on the slightest inconsistency in b. The last term keeps the operator definite.
class NullSpaceProjection {
 public:
  /// Collective.
  NullSpaceProjection(const NullSpace& nullSpace, const Array<double>& scale, const SweepOrder& order);

  // On vectors of the finest level, before the cycle and after it. Each takes one reduction for each vector
  // of the basis if a floating part lies on several ranks.
  void before(Vectors b) const;
  void after(Vectors x) const;

 private:
  struct Direction {
    Array<double> z;
    PartSums diagonal;  ///< z^T diag(A) z
    PartSums ofRightHandSide;
    PartSums ofSolution;
  };

  Parts parts_;
  Array<double> scale_;
  Array<int> positionOf_;
  std::vector<Direction> directions_;
};

}  // namespace Loxos::Details
