#include "cycle/NullSpaceProjection.hpp"

#include "base/Entrywise.hpp"

namespace Loxos::Details {

NullSpaceProjection::NullSpaceProjection(const NullSpace& nullSpace, const std::vector<Array<double>>& tilts,
                                         const Array<double>& scale, const SweepOrder& order)
    : parts_(nullSpace.parts),
      isTwoSided_(nullSpace.isTwoSided),
      positionOf_(order.positionOf),
      onHost_(parts_, blockWidth),
      factors_(startOf(parts_.count, blockWidth)) {
  if (order.memory == Memory::Device) {
    onDevice_.emplace(parts_);
  }
  for (std::size_t k = 0; k < nullSpace.basis.size(); ++k) {
    const Array<double>& z = nullSpace.basis[k];
    const auto tilted = tilts.empty() ? z : difference(z, tilts[k]);
    const auto overScale = quotient(z, scale);
    // One thread sums this, so that the cycle does not depend on their number.
    std::vector<double> diagonal(parts_.count, 0.0);
    for (int i = 0; i < length(z); ++i) {
      if (const int part = parts_.partOf(i); part >= 0) {
        diagonal[part] += overScale(i) * overScale(i);
      }
    }
    sumSharedParts(parts_, 1, diagonal.data());
    directions_.push_back(
        {{overScale, order.memory}, {times(tilted, scale), order.memory}, diagonal, factors_});
  }
}

void NullSpaceProjection::measure(const RowWeights& weights, Vectors x, std::vector<double>& sums) const {
  if (onDevice_) {
    onDevice_->measure(weights.onDevice, x, sums.data());
    sumSharedParts(parts_, blockWidth, sums.data());
    return;
  }
  onHost_.take([&](int i, double* ofPart) {
    for (int c = 0; c < x.width; ++c) {
      ofPart[c] += weights.onHost(i) * x.data[startOf(positionOf_(i), x.width) + c];
    }
  });
  std::copy_n(onHost_.ofPart(0), sums.size(), sums.begin());
}

void NullSpaceProjection::addFactors(const RowWeights& weights, Vectors x) const {
  if (onDevice_) {
    onDevice_->add(weights.onDevice, factors_.data(), x);
    return;
  }
  forRowsIn(parts_, "Loxos::NullSpace::add", [&](int i, int part) {
    for (int c = 0; c < x.width; ++c) {
      x.data[startOf(positionOf_(i), x.width) + c] +=
          weights.onHost(i) * factors_[startOf(part, blockWidth) + c];
    }
  });
}

void NullSpaceProjection::before(Vectors b, bool isTransposed) {
  if (!isTwoSided_ && !isTransposed) {
    return;
  }
  for (Direction& direction : directions_) {
    std::vector<double>& shares = direction.ofRightHandSide;
    measure(direction.overScale, b, shares);
    std::transform(shares.begin(), shares.end(), factors_.begin(), std::negate<>());
    addFactors(direction.timesScale, b);
  }
}

void NullSpaceProjection::after(Vectors x, bool isTransposed) {
  if (!isTwoSided_ && isTransposed) {
    return;
  }
  for (const Direction& direction : directions_) {
    measure(direction.timesScale, x, factors_);
    for (std::size_t k = 0; k < factors_.size(); ++k) {
      const double diagonal = direction.diagonal[k / blockWidth];
      const double wanted = isTwoSided_ && diagonal > 0 ? direction.ofRightHandSide[k] / diagonal : 0.0;
      factors_[k] = wanted - factors_[k];
    }
    addFactors(direction.overScale, x);
  }
}

}  // namespace Loxos::Details
