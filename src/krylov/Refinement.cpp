#include "krylov/Refinement.hpp"

#include <cfloat>
#include <cmath>

#include "krylov/Prediction.hpp"

namespace Loxos::Details {
namespace {

using State = KrylovRun::State;

/// The state of the iterative refinement for one right-hand side.
struct Progress : ColumnOutcome {
  Accuracy atStart;  ///< of the present run
  double goal = 0;   ///< for the method's own residual: there the true one is looked at
  double ownAtLastLook = 0;
  double ownBefore = 0;  ///< the last step
};

/// A run aims at least so many times below its starting residual, and below the level of rounding. Then a
/// run that fails to halve the true residual has shown that it cannot.
constexpr double leastReduction = 4;

class Refinement {
 public:
  Refinement(Iterates& iterates, const RefinementPlan& plan)
      : iterates_(iterates), plan_(plan), criterion_(plan.criterion), known_(plan.conditioning) {
    known_.leastEigenvalue = max(known_.leastEigenvalue, DBL_EPSILON);
  }

  std::vector<ColumnOutcome> run() {
    measure();
    confirmConvergence();
    ByColumn residuals{};
    for (int c = 0; c < width_; ++c) {
      columns_[c].best = latest_[c];
      residuals[c] = latest_[c].residual;
    }
    report(residuals);
    for (bool isRefinement = false; goesOn();) {
      isRefinement = runMethod(isRefinement);
    }
    return {columns_.begin(), columns_.begin() + width_};
  }

 private:
  void report(const ByColumn& residuals) {
    ColumnFlags isActive{};
    for (int c = 0; c < width_; ++c) {
      isActive[c] = !isFinished(c);
    }
    isStopped_ = plan_.observer(iterations_, residuals, isActive);
  }

  /// Just above the tolerance, a restart often meets it even at the level of rounding.
  bool isFinished(int c) const {
    constexpr double withinReach = 4;
    const Accuracy& best = columns_[c].best;
    const bool mayYetMeetTolerance = !criterion_.meetsTolerance(best) &&
                                     best.outOfRange < criterion_.tolerance() &&
                                     best.worseResidual() < withinReach * criterion_.tolerance();
    return columns_[c].hasStagnated || criterion_.isInconsistent(best) ||
           (criterion_.isConverged(best) && !mayYetMeetTolerance);
  }

  template <class Test>
  bool anyUnfinished(const Test& test) const {
    for (int c = 0; c < width_; ++c) {
      if (!isFinished(c) && test(c)) {
        return true;
      }
    }
    return false;
  }

  bool mayGoOn() const { return iterations_ < plan_.maxIterations && !isStopped_; }

  bool goesOn() const {
    return mayGoOn() && anyUnfinished([](int) { return true; });
  }

  void measure() {
    latest_ = iterates_.measure(known_.leastEigenvalue);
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
    for (int c = 0; c < width_; ++c) {
      for (Accuracy* accuracy : {&latest_[c], &columns_[c].best, &columns_[c].atStart}) {
        accuracy->error =
            accuracy->correction > 0 ? max(factor * accuracy->error, known_.leastError) : accuracy->error;
      }
    }
  }

  /// Looks harder at the latest iterate, wherever it seems to have converged.
  void confirmConvergence() {
    const auto isClaimed = [&](const Accuracy& now) {
      return now.correction > 0 && criterion_.isConverged(now);
    };
    const auto anyLatest = [&](const auto& test) {
      return std::any_of(latest_.begin(), latest_.begin() + width_, test);
    };
    if (known_.confirm && anyLatest(isClaimed)) {
      learn(std::exchange(known_.confirm, nullptr)());
    }
    constexpr double greatestLuck = 1e4;  // by which rounding may make an estimate too low
    constexpr double clearMargin = 10;
    // A residual that the method has brought to just within the tolerance is more than rounding.
    const auto isNarrow = [&](const Accuracy& now) {
      return isClaimed(now) && greatestLuck * now.error > criterion_.errorGoal() &&
             (now.rounding > 0 || clearMargin * now.removable < criterion_.tolerance());
    };
    if (anyLatest(isNarrow)) {
      const ByColumn corrections = iterates_.preciseCorrection();
      for (int c = 0; c < width_; ++c) {
        Accuracy& now = latest_[c];
        now.error = isNarrow(now) ? max(now.error, corrections[c] / now.size) : now.error;
      }
    }
  }

  /// The method's own residual at which a run first looks at the true one.
  double firstGoal(const Accuracy& start, double rounding, bool isRefinement) const {
    // If only the estimate of the error is too large, the run measures the error by solving for it.
    if (isRefinement && start.error > criterion_.errorGoal() && start.size > 0) {
      return start.removable * criterion_.errorGoal() /
             (leastReduction * max(boundOn(start, start.size), 1.0));
    }
    const double goal = max(criterion_.tolerance(), rounding / leastReduction);
    return isRefinement || criterion_.judgesError() || goal >= start.removable
               ? min(goal, start.removable / leastReduction)
               : goal;
  }

  /// From the latest iterate until a restart is due. Returns whether drift was the cause.
  bool runMethod(bool isRefinement) {
    const Iterates::Run run = iterates_.startRun();
    KrylovRun& method = run.method;
    for (int c = 0; c < width_; ++c) {
      Progress& column = columns_[c];
      column.atStart = latest_[c];
      column.ownAtLastLook = latest_[c].removable;
      column.goal = firstGoal(latest_[c], run.leastRounding[c], isRefinement);
    }
    bool hasDrifted = false;
    bool hasEnded = false;
    while (goesOn() && !hasDrifted && !hasEnded) {
      hasEnded = !advance(method);
      look(method);
      hasDrifted = anyUnfinished(
          [&](int c) { return method.residuals()[c] <= min(columns_[c].goal, latest_[c].removable / 2); });
      for (int c = 0; c < width_; ++c) {
        aimFurther(c, method.residuals()[c]);
      }
    }
    for (int c = 0; c < width_ && mayGoOn(); ++c) {
      finishIfStagnant(c, method, hasDrifted);
    }
    return hasDrifted;
  }

  /// CG's residual may rise by the roots of the condition numbers of A and of M A, but by no more.
  bool hasFailed(const KrylovRun& method, int c) const {
    return method.state(c) != State::Running ||
           method.residuals()[c] * std::sqrt(DBL_EPSILON * known_.leastEigenvalue) >
               columns_[c].ownAtLastLook;
  }

  /// Takes steps until the iterate is worth a look. Returns false if the run cannot go on.
  bool advance(KrylovRun& method) {
    const ByColumn& own = method.residuals();
    while (true) {
      for (int c = 0; c < width_; ++c) {
        columns_[c].ownBefore = own[c];
        if (isFinished(c)) {
          method.stop(c);
        }
      }
      method.step();
      ++iterations_;
      report(own);
      if (!goesOn() || anyUnfinished([&](int c) { return hasFailed(method, c); }) ||
          method.steps() == plan_.restart) {
        return false;
      }
      // On an inconsistent system the residual levels off before it diverges, so that iterate is worth
      // keeping.
      constexpr double levelPace = 0.9;
      const auto levelsOff = [&](int c) {
        return own[c] > levelPace * columns_[c].ownBefore &&
               leastReduction * own[c] < columns_[c].ownAtLastLook;
      };
      // An estimate of the error costs a cycle, so it waits until all columns have reached their goals.
      const bool isAtGoal = criterion_.judgesError()
                                ? !anyUnfinished([&](int c) { return own[c] > columns_[c].goal; })
                                : anyUnfinished([&](int c) { return own[c] <= columns_[c].goal; });
      if (isAtGoal || anyUnfinished(levelsOff)) {
        return true;
      }
    }
  }

  /// `changes` are the distances of the latest iterate from the run's start.
  void estimateErrorFromRun(const KrylovRun& method, const ByColumn& changes) {
    for (int c = 0; c < width_; ++c) {
      const Accuracy& atStart = columns_[c].atStart;
      const double left = method.residuals()[c] / atStart.removable;
      // The run has shown by how much M r falls short of the error that it stands for.
      const double shown = left < 1 && changes[c] > 0 ? atStart.correction / changes[c] : 1.0;
      learn({min(leastEigenvalueOf(method, c), shown)});
    }
    for (int c = 0; c < width_; ++c) {
      // A run that has solved for the error of its start has measured it, which beats any bound.
      const Accuracy& atStart = columns_[c].atStart;
      if (const double left = method.residuals()[c] / atStart.removable; left <= criterion_.errorGoal()) {
        const double measured = changes[c] / latest_[c].size + left * boundOn(atStart, latest_[c].size);
        latest_[c].error = min(latest_[c].error, max(measured, known_.leastError));
      }
    }
  }

  /// Forms the iterate, measures it, and keeps it where it is the best so far.
  void look(const KrylovRun& method) {
    // At the limit of the iterations, CG's last iterate is the better in energy whatever its residual.
    ColumnFlags hasRisen{};
    for (int c = 0; c < width_ && mayGoOn(); ++c) {
      hasRisen[c] = method.residuals()[c] > columns_[c].ownBefore;
    }
    const ByColumn changes = iterates_.formIterate(hasRisen);
    measure();
    if (criterion_.judgesError()) {
      estimateErrorFromRun(method, changes);
      confirmConvergence();
    }
    ColumnFlags isBetter{};
    for (int c = 0; c < width_; ++c) {
      const bool comparesEnergies = plan_.minimizesEnergy && !hasFailed(method, c);
      isBetter[c] = !isFinished(c) && criterion_.isBetter(latest_[c], columns_[c].best, comparesEnergies);
      columns_[c].best = isBetter[c] ? latest_[c] : columns_[c].best;
    }
    iterates_.keepAsBest(isBetter, !anyUnfinished([](int) { return true; }));
  }

  void aimFurther(int c, double own) {
    Progress& column = columns_[c];
    column.ownAtLastLook = min(column.ownAtLastLook, own);
    if (own <= column.goal) {
      const Accuracy& now = latest_[c];
      const double ofResidual = now.outOfRange < criterion_.tolerance() ? now.worseResidual() : now.removable;
      const double excess = max(ofResidual / max(criterion_.tolerance(), now.rounding / leastReduction),
                                now.error / criterion_.errorGoal());
      column.goal = own / (2 * max(excess, 1.0));
    }
  }

  /// Refinement must halve the residual or the error. Restarted GMRES is often slow before it is fast.
  void finishIfStagnant(int c, const KrylovRun& method, bool hasDrifted) {
    Progress& column = columns_[c];
    const bool hasBrokenDown = method.state(c) != State::Running;
    constexpr double slowestRestart = 0.999;
    const double wanted = hasDrifted || hasBrokenDown || !plan_.restart ? 0.5 : slowestRestart;
    const bool hasGained =
        latest_[c].removable < wanted * column.atStart.removable ||
        (column.atStart.error > criterion_.errorGoal() && latest_[c].error < column.atStart.error / 2);
    if (!isFinished(c) && !hasGained) {
      column.hasStagnated = true;
      column.hasDrifted = hasDrifted;
      column.breakdown = method.state(c);
    }
  }

  Iterates& iterates_;
  int width_ = iterates_.width();
  const RefinementPlan& plan_;
  const Criterion& criterion_;
  Conditioning known_;  ///< with what this solve has added
  Accuracies latest_;   ///< of the latest iterate
  std::array<Progress, blockWidth> columns_;
  int iterations_ = 0;
  bool isStopped_ = false;  ///< by the observer
};

}  // namespace

std::vector<ColumnOutcome> refine(Iterates& iterates, const RefinementPlan& plan) {
  return Refinement(iterates, plan).run();
}

}  // namespace Loxos::Details
