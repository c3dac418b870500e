#include "krylov/Criterion.hpp"

#include <cfloat>

namespace Loxos::Details {

Criterion::Criterion(const LinearSystem& system, double tolerance)
    : tolerance_(tolerance),
      coarsenessOfValues_(max(system.roundingOfNullVectors / DBL_EPSILON, 1.0)),
      knowsRange_(system.rangeProjection != nullptr) {}

bool Criterion::isAtRoundingLevel(const Accuracy& accuracy) const {
  const double ofValues = coarsenessOfValues_ * accuracy.rounding;
  if (!knowsRange_) {
    return accuracy.removable <= ofValues;
  }
  const bool isRestSmall = accuracy.removable <= accuracy.rounding ||
                           (accuracy.removable <= tolerance_ && accuracy.outOfRange > tolerance_);
  return isRestSmall && accuracy.outOfRange <= max(tolerance_, ofValues);
}

bool Criterion::isInconsistent(const Accuracy& accuracy) const {
  constexpr double clearMargin = 4;  // so that the part out of the range is most of the residual
  return accuracy.removable <= max(tolerance_, accuracy.rounding) && accuracy.error <= errorGoal() &&
         clearMargin * accuracy.removable < accuracy.worseResidual() && !isConverged(accuracy);
}

bool Criterion::isBetter(const Accuracy& first, const Accuracy& second, bool comparesEnergies) const {
  if (isConverged(first) != isConverged(second)) {
    return isConverged(first);
  }
  if (isConverged(first)) {
    return first.worseResidual() < second.worseResidual();
  }
  if (isInconsistent(first) || first.error < 1 || second.error < 1) {
    return isInconsistent(first) || first.error < second.error;
  }
  // Estimates of one or more tell nothing. CG's residual may rise for long while its energy falls.
  return comparesEnergies ? first.energy < second.energy : first.removable < second.removable;
}

}  // namespace Loxos::Details
