#pragma once

#include <cmath>

#include "krylov/Accuracy.hpp"

namespace Loxos::Details {

/// The one meaning of "converged": the residual is within the tolerance or as small as rounding allows, and
/// the estimated error is within the square root of the tolerance.
class Criterion {
 public:
  Criterion(const LinearSystem& system, double tolerance);
  /// The criterion of Belos's solvers, which have no estimate of the error.
  static Criterion onResidualAlone(double tolerance) { return Criterion(tolerance); }

  double tolerance() const { return tolerance_; }
  bool judgesError() const { return judgesError_; }
  double errorGoal() const { return judgesError_ ? std::sqrt(tolerance_) : INFINITY; }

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
  explicit Criterion(double tolerance) : tolerance_(tolerance), judgesError_(false) {}

  double tolerance_;
  bool judgesError_ = true;
  /// Rounded values leave a null vector so many times the residual that rounding the solution does.
  double coarsenessOfValues_ = 1;
  bool knowsRange_ = false;
};

}  // namespace Loxos::Details
