#pragma once

#include <optional>

#include "cycle/storage/DeviceSums.hpp"
#include "cycle/storage/RowWeights.hpp"
#include "cycle/storage/SweepOrder.hpp"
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
  void before(Vectors b);
  void after(Vectors x);

  bool knowsRange() const { return isTwoSided_; }
  /// Takes from the user's r what lies outside the range of the matrix. b is r on the finest level.
  void subtractInconsistency(Vectors b, const Array<double>& rowScale, Columns<double> r);

 private:
  /// The user's right-hand side is b / scale, and the user's solution is x scale.
  struct Direction {
    RowWeights overScale;
    RowWeights timesScale;
    std::vector<double> diagonal;         ///< z^T diag(A) z, by part
    std::vector<double> ofRightHandSide;  ///< by part, and then by vector of a block
  };

  void measure(const RowWeights& weights, Vectors x, std::vector<double>& sums) const;
  /// x += weights factors_
  void addFactors(const RowWeights& weights, Vectors x) const;

  Parts parts_;
  bool isTwoSided_;
  Array<int> positionOf_;
  PartSums onHost_;
  std::optional<DeviceParts> onDevice_;
  std::vector<Direction> directions_;
  std::vector<double> factors_;  ///< by part, and then by vector of a block
};

}  // namespace Loxos::Details
