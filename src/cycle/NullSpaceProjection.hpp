#pragma once

#include "cycle/storage/SliceKernels.hpp"
#include "hierarchy/NullSpace.hpp"

namespace Loxos::Details {

/// Turns a cycle M into Q M Q + Z G Z^T. Z holds the null vectors, Q = I - Z Z^T, and G is what Jacobi's
/// method gives on Z. A cycle by itself multiplies a null vector by about the number of rows, and CG then
/// diverges on the slightest inconsistency in b. The last term keeps the operator definite. If the null
/// vectors of the transpose are others, the result is Q M.
class NullSpaceProjection {
 public:
  /// Collective.
  NullSpaceProjection(const NullSpace& nullSpace, const Array<double>& scale, const SweepOrder& order);

  // On vectors of the finest level, before the cycle and after it. Each takes one reduction for each vector
  // of the basis if a floating part lies on several ranks.
  void before(Vectors b) const;
  void after(Vectors x) const;

  bool knowsRange() const { return isTwoSided_; }
  /// Takes from the user's r what lies outside the range of the matrix. b is r on the finest level.
  void subtractInconsistency(Vectors b, const Array<double>& rowScale, Columns<double> r) const;

 private:
  struct Direction {
    Array<double> z;
    PartSums diagonal;  ///< z^T diag(A) z
    PartSums ofRightHandSide;
    PartSums ofSolution;
  };

  /// Sets direction.ofRightHandSide.
  void measure(const Direction& direction, Vectors b) const;

  Parts parts_;
  bool isTwoSided_;
  Array<double> scale_;
  Array<int> positionOf_;
  std::vector<Direction> directions_;
};

}  // namespace Loxos::Details
