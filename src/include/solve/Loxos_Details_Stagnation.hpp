#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

namespace Loxos::Details {

template <class Scalar>
struct StepOfCG {
  Scalar slope;   ///< p . r, which is r . M r
  Scalar length;  ///< the slope over p . Ap
  Scalar residualNorm;
};

/// Tells when CG's directions have run into the null space, as they do if b is not in the range of A. The
/// residual alone cannot tell, since it also rises for a while on many problems that CG goes on to solve.
template <class Scalar>
class CurvatureWatch {
 public:
  /// True if p . Ap / p . M^-1 p has vanished beside its earlier values, or has changed its sign.
  bool seesNoCurvature(const StepOfCG<Scalar>& step) {
    squaredSize_ = lastSlope_ == 0 ? 1 : 1 + step.slope / lastSlope_ * squaredSize_;
    lastSlope_ = step.slope;
    const Scalar curvature = 1 / (step.length * squaredSize_);
    largest_ =
        std::fabs(curvature) > std::fabs(largest_) && !(curvature * largest_ < 0) ? curvature : largest_;
    return !(curvature / largest_ > 100 * std::numeric_limits<Scalar>::epsilon());
  }

 private:
  Scalar lastSlope_ = 0;
  Scalar squaredSize_ = 1;  ///< p . M^-1 p over the slope
  Scalar largest_ = 0;
};

/// Decides when one column of a CG iteration ends, and leaves its best iterate in place if it has failed.
template <class Scalar, class Iteration>
class ColumnWatch {
 public:
  ColumnWatch(Iteration& iteration, int column, Scalar rightHandSideNorm)
      : iteration_(iteration),
        column_(column),
        roundingNorm_(std::numeric_limits<Scalar>::epsilon() * rightHandSideNorm),
        verified_(iteration.restart(column)),
        best_(verified_),
        norms_{verified_} {}

  void aimAt(Scalar goal) {
    goal_ = goal;
    isActive_ = verified_ > goal;
    if (isActive_ && verified_ < roundingNorm_ / std::sqrt(std::numeric_limits<Scalar>::epsilon())) {
      saveVerified();  // undoing a step would cost so good a guess its last digits
    }
  }

  void record(const StepOfCG<Scalar>& step, bool isLast) {
    if (!std::isfinite(step.length)) {
      finish(iteration_.restart(column_), true);
      return;
    }
    const Scalar norm = step.residualNorm;
    norms_.push_back(norm);
    if (norm < best_) {
      best_ = norm;
      isAtBest_ = true;
    } else if (std::exchange(isAtBest_, false)) {
      iteration_.save(column_, step.length);  // only now, so that a falling residual costs no copies
      savedNorm_ = best_;
      hasSaved_ = true;
    }
    const bool hasDiverged =
        (curvature_.seesNoCurvature(step) && norm > ruinous * best_) || !std::isfinite(norm);
    if (hasDiverged || isLast) {
      // At the limit the last iterate is usually the better in energy, whatever its residual.
      finish(iteration_.restart(column_),
             hasDiverged || (norm > ruinous * best_ && ruinous * best_ < norms_.front()));
    } else if (norm <= std::max(goal_, roundingNorm_)) {
      verify();
    }
  }

  bool isActive() const { return isActive_; }
  /// True if the true residual stayed behind the recursion's.
  bool hasLostAccuracy() const { return hasLostAccuracy_; }
  /// From the start on. Once it has ended, the last is the true one of the iterate that is left.
  const std::vector<Scalar>& norms() const { return norms_; }

 private:
  /// A residual this many times the best is taken for a failure if there is other evidence too.
  static constexpr Scalar ruinous = 10;

  /// Goes on from the true residual for as long as that halves from one check to the next.
  void verify() {
    const Scalar norm = norms_.back() = iteration_.restart(column_);
    if (norm <= goal_ || !(2 * norm < verified_)) {
      hasLostAccuracy_ = !(norm <= goal_);
      finish(norm, hasLostAccuracy_);
      return;
    }
    best_ = verified_ = norm;
    curvature_ = {};
    saveVerified();
  }

  void saveVerified() {
    iteration_.save(column_);
    hasSaved_ = true;
    isAtBest_ = false;
    savedNorm_ = verified_;
  }

  void finish(Scalar norm, bool mayGoBack) {
    if (mayGoBack && hasSaved_ && !(norm <= savedNorm_)) {
      iteration_.restore(column_);
      norm = iteration_.restart(column_);
    }
    norms_.back() = norm;
    isActive_ = false;
  }

  Iteration& iteration_;
  int column_;
  Scalar roundingNorm_;  ///< no true residual gets far below it
  Scalar goal_ = 0;
  Scalar verified_;  ///< the last true norm
  Scalar best_;
  Scalar savedNorm_ = 0;
  std::vector<Scalar> norms_;
  CurvatureWatch<Scalar> curvature_;
  bool isActive_ = false;
  bool isAtBest_ = true;
  bool hasSaved_ = false;
  bool hasLostAccuracy_ = false;
};

}  // namespace Loxos::Details
