#pragma once

#include <cmath>

#include "krylov/Accuracy.hpp"

namespace Loxos::Details {

/// The one meaning of "converged": the residual is within the tolerance or as small as rounding allows, and
/// the estimated error is within the square root of the tolerance.
class Criterion {
 public:
  Criterion(const LinearSystem& system, double tolerance);

  double tolerance() const { return tolerance_; }
  double errorGoal() const { return std::sqrt(tolerance_); }

  bool meetsTolerance(const Accuracy& accuracy) const { return accuracy.worseResidual() <= tolerance_; }
  bool isAtRoundingLevel(const Accuracy& accuracy) const;
  bool isConverged(const Accuracy& accuracy) const {
    return (meetsTolerance(accuracy) || isAtRoundingLevel(accuracy)) && accuracy.wholeError() <= errorGoal();
  }
  /// True if the solve has removed all of the residual that it can, and what is left is above the tolerance.
  bool isInconsistent(const Accuracy& accuracy) const;

  /// True if a solve should rather return the first iterate than the second. `comparesEnergies` says that the
  /// matrix has shown itself definite.
  bool isBetter(const Accuracy& first, const Accuracy& second, bool comparesEnergies) const;

 private:
  double tolerance_;
  /// Rounded values leave a null vector so many times the residual that rounding the solution does.
  double coarsenessOfValues_;
  bool knowsRange_;
};

}  // namespace Loxos::Details
