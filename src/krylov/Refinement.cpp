#include "krylov/Refinement.hpp"

#include <cfloat>
#include <cmath>

#include "krylov/Diagnosis.hpp"
#include "krylov/Prediction.hpp"

namespace Loxos::Details {
namespace {

using State = KrylovMethod::State;
using Vector = VectorSpace::Vector;

/// The state of the iterative refinement for one right-hand side.
struct Progress {
  Accuracy best;
  Accuracy atStart;  ///< of the present run
  double goal = 0;   ///< for the method's own residual: there the true one is looked at
  double ownAtLastLook = 0;
  double ownBefore = 0;  ///< the last step
  State breakdown = State::Running;
  bool hasStagnated = false;  ///< further runs would gain nothing
};

class Refinement {
 public:
  Refinement(const LinearSystem& system, const VectorSpace& space, const AccuracyMeter& meter,
             const KrylovOptions& options, Monitor& monitor, const Conditioning& conditioning)
      : system_(system),
        space_(space),
        meter_(meter),
        options_(options),
        monitor_(monitor),
        criterion_(system, options.tolerance),
        usesCG_(options.method == KrylovOptions::Method::Automatic
                    ? system.allowsCG
                    : options.method == KrylovOptions::Method::CG),
        known_(conditioning) {
    known_.leastEigenvalue = max(known_.leastEigenvalue, DBL_EPSILON);
  }

  SolveResult run(const Vector& x) {
    best_ = start_ = x;
    trial_ = space_.create();
    residual_ = space_.create();
    preconditioned_ = space_.create();
    measure(x);
    confirmConvergence(x);
    history_ = {0};
    for (int c = 0; c < space_.width(); ++c) {
      columns_[c].best = latest_[c];
      history_[0] = max(history_[0], latest_[c].residual);
    }
    monitor_.report(0, history_[0]);
    for (bool isRefinement = false; goesOn();) {
      isRefinement = runMethod(isRefinement);
    }
    return result();
  }

 private:
  int iterations() const { return static_cast<int>(history_.size()) - 1; }

  /// Just above the tolerance, a restart often meets it even at the level of rounding.
  bool isFinished(int c) const {
    constexpr double withinReach = 4;
    const Accuracy& best = columns_[c].best;
    const bool mayYetMeetTolerance = !criterion_.meetsTolerance(best) &&
                                     best.outOfRange < options_.tolerance &&
                                     best.worseResidual() < withinReach * options_.tolerance;
    return columns_[c].hasStagnated || criterion_.isInconsistent(best) ||
           (criterion_.isConverged(best) && !mayYetMeetTolerance);
  }

  template <class Test>
  bool anyUnfinished(const Test& test) const {
    for (int c = 0; c < space_.width(); ++c) {
      if (!isFinished(c) && test(c)) {
        return true;
      }
    }
    return false;
  }

  bool mayGoOn() const { return iterations() < options_.maxIterations && !monitor_.hasStopped(); }

  bool goesOn() const {
    return mayGoOn() && anyUnfinished([](int) { return true; });
  }

  void measure(const Vector& x) {
    latest_ = meter_.measure(x, residual_, preconditioned_, known_.leastEigenvalue);
    for (Accuracy& accuracy : latest_) {
      accuracy.error = accuracy.correction > 0 ? max(accuracy.error, known_.leastError) : accuracy.error;
    }
  }

  /// The most error that an iterate may have by its residual, relative to a solution of this size.
  double boundOn(const Accuracy& accuracy, double size) const {
    return accuracy.correction / size / known_.leastEigenvalue;
  }

  /// Raises all estimates of the error in proportion, if the eigenvalue is less than was known.
  void learn(const Conditioning& seen) {
    const double least = max(min(known_.leastEigenvalue, seen.leastEigenvalue), DBL_EPSILON);
    const double factor = std::exchange(known_.leastEigenvalue, least) / least;
    known_.leastError = max(known_.leastError, seen.leastError);
    for (int c = 0; c < space_.width(); ++c) {
      for (Accuracy* accuracy : {&latest_[c], &columns_[c].best, &columns_[c].atStart}) {
        accuracy->error =
            accuracy->correction > 0 ? max(factor * accuracy->error, known_.leastError) : accuracy->error;
      }
    }
  }

  /// Looks harder at the iterate x that was measured last, wherever it seems to have converged.
  void confirmConvergence(const Vector& x) {
    const auto isClaimed = [&](const Accuracy& now) {
      return now.correction > 0 && criterion_.isConverged(now);
    };
    const auto anyLatest = [&](const auto& test) {
      return std::any_of(latest_.begin(), latest_.begin() + space_.width(), test);
    };
    if (known_.confirm && anyLatest(isClaimed)) {
      learn(std::exchange(known_.confirm, nullptr)());
    }
    constexpr double greatestLuck = 1e4;  // by which rounding may make an estimate too low
    // A residual that the method has brought to just within the tolerance is more than rounding.
    const auto isNarrow = [&](const Accuracy& now) {
      return isClaimed(now) && greatestLuck * now.error > criterion_.errorGoal() &&
             (now.rounding > 0 || 10 * now.removable < options_.tolerance);
    };
    if (anyLatest(isNarrow)) {
      const ByColumn corrections = meter_.preciseCorrection(x);
      for (int c = 0; c < space_.width(); ++c) {
        Accuracy& now = latest_[c];
        now.error = isNarrow(now) ? max(now.error, corrections[c] / now.size) : now.error;
      }
    }
  }

  /// From start_, whose residual is in residual_, until a restart is due. Returns whether drift was the
  /// cause.
  bool runMethod(bool isRefinement) {
    const ByColumn rounding = meter_.leastRounding(start_, preconditioned_, trial_);
    const KrylovStart start{system_,
                            space_,
                            std::exchange(residual_, space_.create()),
                            meter_.weights(),
                            meter_.projectionOntoRange(),
                            preconditioned_};
    const auto method = usesCG_ ? startConjugateGradients(start) : startGmres(start);
    for (int c = 0; c < space_.width(); ++c) {
      Progress& column = columns_[c];
      column.atStart = latest_[c];
      column.ownAtLastLook = latest_[c].removable;
      // If only the estimate of the error is too large, this run measures the error by solving for it.
      const Accuracy& now = latest_[c];
      const bool measuresError = isRefinement && now.error > criterion_.errorGoal() && now.size > 0;
      column.goal = measuresError
                        ? now.removable * criterion_.errorGoal() / (4 * max(boundOn(now, now.size), 1.0))
                        : min(max(options_.tolerance, rounding[c] / 4), now.removable / 4);
    }
    bool hasDrifted = false;
    bool hasEnded = false;
    while (goesOn() && !hasDrifted && !hasEnded) {
      hasEnded = !advance(*method);
      look(*method);
      hasDrifted = anyUnfinished(
          [&](int c) { return method->residuals()[c] <= min(columns_[c].goal, latest_[c].removable / 2); });
      for (int c = 0; c < space_.width(); ++c) {
        aimFurther(c, method->residuals()[c]);
      }
    }
    for (int c = 0; c < space_.width() && mayGoOn(); ++c) {
      finishIfStagnant(c, *method, hasDrifted);
    }
    std::swap(start_, trial_);
    return hasDrifted;
  }

  /// CG's residual may rise by the roots of the condition numbers of A and of M A, but by no more.
  bool hasFailed(const KrylovMethod& method, int c) const {
    return method.state(c) != State::Running ||
           method.residuals()[c] * std::sqrt(DBL_EPSILON * known_.leastEigenvalue) >
               columns_[c].ownAtLastLook;
  }

  /// Takes steps until the iterate is worth a look. Returns false if the run cannot go on.
  bool advance(KrylovMethod& method) {
    const ByColumn& own = method.residuals();
    while (true) {
      for (int c = 0; c < space_.width(); ++c) {
        columns_[c].ownBefore = own[c];
        if (isFinished(c)) {
          method.stop(c);
        }
      }
      method.step();
      history_.push_back(*std::max_element(own.begin(), own.begin() + space_.width()));
      monitor_.report(iterations(), history_.back());
      if (!goesOn() || anyUnfinished([&](int c) { return hasFailed(method, c); }) ||
          (!usesCG_ && method.steps() >= options_.restart)) {
        return false;
      }
      // On an inconsistent system the residual levels off before it diverges, so that iterate is worth
      // keeping.
      const auto levelsOff = [&](int c) {
        return own[c] > 0.9 * columns_[c].ownBefore && 4 * own[c] < columns_[c].ownAtLastLook;
      };
      if (!anyUnfinished([&](int c) { return own[c] > columns_[c].goal; }) || anyUnfinished(levelsOff)) {
        return true;
      }
    }
  }

  /// Forms the iterate, measures it, and keeps it where it is the best so far.
  void look(const KrylovMethod& method) {
    space_.combine({}, trial_, {}, trial_);
    method.addSolution(allColumns(1), trial_);
    const ByColumn changes = space_.safeNorm(trial_);
    space_.combine(allColumns(1), start_, allColumns(1), trial_);
    preconditioned_ = method.scratch();
    measure(trial_);
    for (int c = 0; c < space_.width(); ++c) {
      const Accuracy& atStart = columns_[c].atStart;
      const double left = method.residuals()[c] / atStart.removable;
      // The run has shown by how much M r falls short of the error that it stands for.
      const double shown = left < 1 && changes[c] > 0 ? atStart.correction / changes[c] : 1.0;
      learn({min(leastEigenvalueOf(method, c), shown)});
    }
    for (int c = 0; c < space_.width(); ++c) {
      // A run that has solved for the error of its start has measured it, which beats any bound.
      const Accuracy& atStart = columns_[c].atStart;
      if (const double left = method.residuals()[c] / atStart.removable; left <= criterion_.errorGoal()) {
        const double measured = changes[c] / latest_[c].size + left * boundOn(atStart, latest_[c].size);
        latest_[c].error = min(latest_[c].error, max(measured, known_.leastError));
      }
    }
    confirmConvergence(trial_);
    ByColumn isTaken{};
    ByColumn isKept = allColumns(1);
    for (int c = 0; c < space_.width(); ++c) {
      const bool isDefinite = usesCG_ && system_.allowsCG && !hasFailed(method, c);
      if (!isFinished(c) && criterion_.isBetter(latest_[c], columns_[c].best, isDefinite)) {
        columns_[c].best = latest_[c];
        std::swap(isTaken[c], isKept[c]);
      }
    }
    if (start_.data() == best_.data() && anyUnfinished([](int) { return true; })) {
      start_ = copyOf(start_);
    }
    space_.combine(isTaken, trial_, isKept, best_);
  }

  void aimFurther(int c, double own) {
    Progress& column = columns_[c];
    column.ownAtLastLook = min(column.ownAtLastLook, own);
    if (own <= column.goal) {
      const Accuracy& now = latest_[c];
      const double ofResidual = now.outOfRange < options_.tolerance ? now.worseResidual() : now.removable;
      const double excess =
          max(ofResidual / max(options_.tolerance, now.rounding / 4), now.error / criterion_.errorGoal());
      column.goal = own / (2 * max(excess, 1.0));
    }
  }

  /// Refinement must halve the residual or the error. Restarted GMRES is often slow before it is fast.
  void finishIfStagnant(int c, const KrylovMethod& method, bool hasDrifted) {
    Progress& column = columns_[c];
    const bool hasBrokenDown = method.state(c) != State::Running;
    const double wanted = hasDrifted || hasBrokenDown || usesCG_ ? 0.5 : 0.999;
    const bool hasGained =
        latest_[c].removable < wanted * column.atStart.removable ||
        (column.atStart.error > criterion_.errorGoal() && latest_[c].error < column.atStart.error / 2);
    if (!isFinished(c) && !hasGained) {
      column.hasStagnated = true;
      column.breakdown = method.state(c);
    }
  }

  SolveResult result() const {
    SolveResult all;
    all.iterations = iterations();
    all.history = history_;
    int worst = -1;
    for (int c = 0; c < space_.width(); ++c) {
      const Accuracy& best = columns_[c].best;
      all.relativeResidual = max(all.relativeResidual, best.residual);
      all.scaledResidual = max(all.scaledResidual, best.scaledResidual);
      all.estimatedError = max(all.estimatedError, best.wholeError() < 1 ? best.wholeError() : 1.0);
      all.limitedByRounding = all.limitedByRounding || !criterion_.meetsTolerance(best);
      if (!criterion_.isConverged(best) &&
          (worst < 0 || criterion_.isBetter(columns_[worst].best, best, false))) {
        worst = c;
      }
    }
    all.converged = worst < 0;
    all.limitedByRounding = all.limitedByRounding && all.converged;
    all.failure = all.converged ? "" : causeOfFailure(worst);
    return all;
  }

  std::string causeOfFailure(int c) const {
    using End = FailedSolve::End;
    const Progress& column = columns_[c];
    const End end =
        column.hasStagnated ? End::Stagnation : (monitor_.hasStopped() ? End::Monitor : End::IterationLimit);
    FailedSolve failure{column.best, end, column.breakdown, usesCG_, options_.maxIterations};
    failure.best.rounding = meter_.roundingOf(best_, residual_)[c];
    return causeOf(failure, criterion_, system_);
  }

  const LinearSystem& system_;
  const VectorSpace& space_;
  const AccuracyMeter& meter_;
  const KrylovOptions& options_;
  Monitor& monitor_;
  Criterion criterion_;
  bool usesCG_;
  Conditioning known_;  ///< with what this solve has added
  Vector best_;
  Vector start_;  ///< of the present run. It is best_ itself until a solve goes on after its first look.
  Vector trial_;
  Vector residual_;        ///< of the iterate that was measured last
  Vector preconditioned_;  ///< M times that, with which the next run begins
  Accuracies latest_;      ///< of the same iterate
  std::array<Progress, blockWidth> columns_;
  std::vector<double> history_;
};

}  // namespace

SolveResult refine(const LinearSystem& system, const VectorSpace& space, const AccuracyMeter& meter,
                   const KrylovOptions& options, Monitor& monitor, const Conditioning& conditioning,
                   const Vector& x) {
  return Refinement(system, space, meter, options, monitor, conditioning).run(x);
}

}  // namespace Loxos::Details
