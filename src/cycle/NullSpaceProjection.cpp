#include "cycle/NullSpaceProjection.hpp"

#include "base/Entrywise.hpp"

namespace Loxos::Details {
namespace {

Columns<const double> forAllVectors(const PlacedArray<double>& weights) {
  return {weights.data(), 0, blockWidth, 1, weights.memory()};
}

}  // namespace

NullSpaceProjection::NullSpaceProjection(const NullSpace& nullSpace, const std::vector<Array<double>>& tilts,
                                         const Array<double>& scale, const SweepOrder& order)
    : isTwoSided_(nullSpace.isTwoSided),
      products_(partProductsIn(order.memory, nullSpace.parts, order.positionOf)),
      factors_(startOf(nullSpace.parts.count, blockWidth)) {
  const Parts& parts = nullSpace.parts;
  for (std::size_t k = 0; k < nullSpace.basis.size(); ++k) {
    const Array<double>& z = nullSpace.basis[k];
    const auto tilted = tilts.empty() ? z : difference(z, tilts[k]);
    const auto overScale = quotient(z, scale);
    // One thread sums this, so that the cycle does not depend on their number.
    std::vector<double> diagonal(parts.count, 0.0);
    for (int i = 0; i < length(z); ++i) {
      if (const int part = parts.partOf(i); part >= 0) {
        diagonal[part] += overScale(i) * overScale(i);
      }
    }
    sumSharedParts(parts, 1, diagonal.data());
    directions_.push_back(
        {{order.memory, overScale}, {order.memory, times(tilted, scale)}, diagonal, factors_});
  }
}

void NullSpaceProjection::before(Vectors b, bool isTransposed) {
  if (!isTwoSided_ && !isTransposed) {
    return;
  }
  for (Direction& direction : directions_) {
    std::vector<double>& shares = direction.ofRightHandSide;
    products_->measure(forAllVectors(direction.overScale), b, shares.data());
    std::transform(shares.begin(), shares.end(), factors_.begin(), std::negate<>());
    products_->add(forAllVectors(direction.timesScale), factors_.data(), b);
  }
}

void NullSpaceProjection::after(Vectors x, bool isTransposed) {
  if (!isTwoSided_ && isTransposed) {
    return;
  }
  for (const Direction& direction : directions_) {
    products_->measure(forAllVectors(direction.timesScale), x, factors_.data());
    for (std::size_t k = 0; k < factors_.size(); ++k) {
      const double diagonal = direction.diagonal[k / blockWidth];
      const double wanted = isTwoSided_ && diagonal > 0 ? direction.ofRightHandSide[k] / diagonal : 0.0;
      factors_[k] = wanted - factors_[k];
    }
    products_->add(forAllVectors(direction.overScale), factors_.data(), x);
  }
}

}  // namespace Loxos::Details
