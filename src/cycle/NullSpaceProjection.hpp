#pragma once

#include "base/PlacedArray.hpp"
#include "cycle/storage/SweepOrder.hpp"
#include "distributed/PartProducts.hpp"
#include "hierarchy/NullSpace.hpp"

namespace Loxos::Details {

/// Turns a cycle M into Q^T M Q + Z G Z^T, where Z holds the null vectors, Q = I - (Z - T) Z^T, and G is
/// what Jacobi's method gives on Z. If the null vectors of the transpose are others, the result is Q^T M.
///
/// A cycle by itself multiplies a null vector by about the number of rows, and CG then diverges on the
/// slightest inconsistency in b. Q prevents that, and G keeps the operator definite. But with T = 0 an
/// eigensolver would get only vectors that are all but orthogonal to Z, and would miss the eigenvalue zero.
/// Smooth unit vectors in T give its iterates a share of Z. They raise the least residual of CG by the root
/// of two, where a G large enough would raise it by the root of the condition number.
class NullSpaceProjection {
 public:
  /// `tilts` is T, which is orthogonal to Z and may be empty. Collective.
  NullSpaceProjection(const NullSpace& nullSpace, const std::vector<Array<double>>& tilts,
                      const Array<double>& scale, const SweepOrder& order);

  // On vectors of the finest level, before the cycle and after it. Each takes one reduction for each vector
  // of the basis if a floating part lies on several ranks.
  void before(Vectors b, bool isTransposed);
  void after(Vectors x, bool isTransposed);

 private:
  /// The user's right-hand side is b / scale, and the user's solution is x scale.
  struct Direction {
    PlacedArray<double> overScale;        ///< z / scale
    PlacedArray<double> timesScale;       ///< (z - t) scale
    std::vector<double> diagonal;         ///< z^T diag(A) z, by part
    std::vector<double> ofRightHandSide;  ///< by part, and then by vector of a block
  };

  bool isTwoSided_;
  std::shared_ptr<const PartProducts> products_;
  std::vector<Direction> directions_;
  std::vector<double> factors_;  ///< by part, and then by vector of a block
};

}  // namespace Loxos::Details
