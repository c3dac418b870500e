#include "cycle/NullSpaceProjection.hpp"

namespace Loxos::Details {

NullSpaceProjection::NullSpaceProjection(const NullSpace& nullSpace, const Array<double>& scale,
                                         const SweepOrder& order)
    : parts_(nullSpace.parts),
      isTwoSided_(nullSpace.isTwoSided),
      scale_(scale),
      positionOf_(order.positionOf) {
  for (const Array<double>& z : nullSpace.basis) {
    directions_.push_back({z, {parts_, 1}, {parts_, blockWidth}, {parts_, blockWidth}});
    directions_.back().diagonal.take([&](int i, double* sum) { *sum += z(i) / scale(i) * z(i) / scale(i); });
  }
}

// The user's right-hand side is b / scale, and the user's solution is x scale.

void NullSpaceProjection::measure(const Direction& direction, Vectors b) const {
  direction.ofRightHandSide.take([&](int i, double* sums) {
    const double weight = direction.z(i) / scale_(i);
    for (int c = 0; c < b.width; ++c) {
      sums[c] += weight * b.data[startOf(positionOf_(i), b.width) + c];
    }
  });
}

void NullSpaceProjection::subtractInconsistency(Vectors b, const Array<double>& rowScale,
                                                Columns<double> r) const {
  for (const Direction& direction : directions_) {
    measure(direction, b);
    forRowsIn(parts_, "Loxos::NullSpace::inconsistency", [&](int i, int part) {
      r(i, 0) -= direction.z(i) * scale_(i) / rowScale(i) * *direction.ofRightHandSide.ofPart(part);
    });
  }
}

void NullSpaceProjection::before(Vectors b) const {
  if (!isTwoSided_) {
    return;
  }
  for (const Direction& direction : directions_) {
    measure(direction, b);
    forRowsIn(parts_, "Loxos::NullSpace::before", [&](int i, int part) {
      const double weight = direction.z(i) * scale_(i);
      for (int c = 0; c < b.width; ++c) {
        b.data[startOf(positionOf_(i), b.width) + c] -= weight * direction.ofRightHandSide.ofPart(part)[c];
      }
    });
  }
}

void NullSpaceProjection::after(Vectors x) const {
  for (const Direction& direction : directions_) {
    direction.ofSolution.take([&](int i, double* sums) {
      const double weight = direction.z(i) * scale_(i);
      for (int c = 0; c < x.width; ++c) {
        sums[c] += weight * x.data[startOf(positionOf_(i), x.width) + c];
      }
    });
    forRowsIn(parts_, "Loxos::NullSpace::after", [&](int i, int part) {
      const double weight = direction.z(i) / scale_(i);
      const double diagonal = *direction.diagonal.ofPart(part);
      for (int c = 0; c < x.width && diagonal > 0; ++c) {
        const double wanted = isTwoSided_ ? direction.ofRightHandSide.ofPart(part)[c] / diagonal : 0.0;
        x.data[startOf(positionOf_(i), x.width) + c] +=
            weight * (wanted - direction.ofSolution.ofPart(part)[c]);
      }
    });
  }
}

}  // namespace Loxos::Details
