#include "krylov/Refinement.hpp"

#include <cfloat>
#include <cmath>
#include <iomanip>

#include "base/Text.hpp"
#include "krylov/Prediction.hpp"

namespace Loxos::Details {
namespace {

using State = KrylovMethod::State;
using Vector = VectorSpace::Vector;

/// One right-hand side on its way.
struct Progress {
  Accuracy best;
  Accuracy atStart;  ///< of the present run
  double goal = 0;   ///< for the method's own residual: there the true one is looked at
  double ownAtLastLook = 0;
  double ownBefore = 0;  ///< the last step
  State breakdown = State::Running;
  bool isFinished = false;
};

class Refinement {
 public:
  Refinement(const LinearSystem& system, const VectorSpace& space, const AccuracyMeter& meter,
             const KrylovOptions& options, Monitor& monitor, double leastEigenvalue)
      : system_(system),
        space_(space),
        meter_(meter),
        options_(options),
        monitor_(monitor),
        errorGoal_(std::sqrt(options.tolerance)),
        usesCG_(options.method == KrylovOptions::Method::Automatic
                    ? system.allowsCG
                    : options.method == KrylovOptions::Method::CG),
        leastEigenvalue_(larger(leastEigenvalue, DBL_EPSILON)) {}

  SolveResult run(const Vector& x) {
    best_ = start_ = x;
    trial_ = space_.create();
    residual_ = space_.create();
    preconditioned_ = space_.create();
    latest_ = meter_.measure(x, residual_, preconditioned_, leastEigenvalue_);
    history_ = {0};
    for (int c = 0; c < space_.width(); ++c) {
      columns_[c].best = latest_[c];
      columns_[c].isFinished = isAccurate(latest_[c]) || isInconsistent(latest_[c]);
      history_[0] = larger(history_[0], latest_[c].residual);
    }
    monitor_.report(0, history_[0]);
    for (bool isRefinement = false; goesOn();) {
      isRefinement = runMethod(isRefinement);
    }
    return result();
  }

 private:
  int iterations() const { return static_cast<int>(history_.size()) - 1; }

  template <class Test>
  bool anyUnfinished(const Test& test) const {
    for (int c = 0; c < space_.width(); ++c) {
      if (!columns_[c].isFinished && test(c)) {
        return true;
      }
    }
    return false;
  }

  bool mayGoOn() const { return iterations() < options_.maxIterations && !monitor_.hasStopped(); }

  bool goesOn() const {
    return mayGoOn() && anyUnfinished([](int) { return true; });
  }

  bool isAccurate(const Accuracy& accuracy) const {
    return accuracy.worseResidual() <= options_.tolerance && accuracy.error <= errorGoal_;
  }

  /// Whether all that can be removed has been, and too much is left.
  bool isInconsistent(const Accuracy& accuracy) const {
    return accuracy.removable <= options_.tolerance && accuracy.error <= errorGoal_ &&
           4 * accuracy.removable < accuracy.worseResidual() && !isAccurate(accuracy);
  }

  /// By how many times an iterate misses its goals.
  double excessOf(const Accuracy& accuracy) const {
    return larger(accuracy.removable / options_.tolerance, smaller(accuracy.error, 1.0) / errorGoal_);
  }

  /// From start_, whose residual is in residual_, until a restart is due. Returns whether drift was the
  /// cause.
  bool runMethod(bool isRefinement) {
    KrylovStart start{system_, space_, std::exchange(residual_, space_.create()), meter_.weights()};
    start.preconditioned = preconditioned_;
    const auto method = usesCG_ ? startConjugateGradients(start) : startGmres(start);
    for (int c = 0; c < space_.width(); ++c) {
      Progress& column = columns_[c];
      column.atStart = latest_[c];
      column.ownAtLastLook = latest_[c].removable;
      // If only the estimate of the error is too large, this run measures the error by solving for it.
      const bool measuresError = isRefinement && latest_[c].error > errorGoal_;
      column.goal = measuresError ? latest_[c].removable * errorGoal_ / (4 * larger(latest_[c].error, 1.0))
                                  : smaller(options_.tolerance, latest_[c].removable / 4);
    }
    bool hasDrifted = false;
    bool hasEnded = false;
    while (goesOn() && !hasDrifted && !hasEnded) {
      hasEnded = !advance(*method);
      look(*method);
      hasDrifted = anyUnfinished([&](int c) {
        return method->residuals()[c] <= smaller(columns_[c].goal, latest_[c].removable / 2);
      });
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

  /// Takes steps until the iterate is worth a look. Returns false if the run cannot go on.
  bool advance(KrylovMethod& method) {
    const ByColumn& own = method.residuals();
    while (true) {
      for (int c = 0; c < space_.width(); ++c) {
        columns_[c].ownBefore = own[c];
        if (columns_[c].isFinished) {
          method.stop(c);
        }
      }
      method.step();
      history_.push_back(*std::max_element(own.begin(), own.begin() + space_.width()));
      monitor_.report(iterations(), history_.back());
      // CG's residual may rise by the root of the condition number, but by no more.
      const auto hasFailed = [&](int c) {
        return method.state(c) != State::Running ||
               own[c] * std::sqrt(DBL_EPSILON) > columns_[c].ownAtLastLook;
      };
      if (!goesOn() || anyUnfinished(hasFailed) || (!usesCG_ && method.steps() >= options_.restart)) {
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
    const ByColumn sizes = space_.safeNorm(trial_);
    for (int c = 0; c < space_.width(); ++c) {
      leastEigenvalue_ = larger(smaller(leastEigenvalue_, leastEigenvalueOf(method, c)), DBL_EPSILON);
    }
    preconditioned_ = method.scratch();
    latest_ = meter_.measure(trial_, residual_, preconditioned_, leastEigenvalue_);
    ByColumn isTaken{};
    ByColumn isKept = allColumns(1);
    for (int c = 0; c < space_.width(); ++c) {
      Progress& column = columns_[c];
      Accuracy& now = latest_[c];
      // A run that has solved for the error of its start has measured it, which beats any bound.
      if (const double left = method.residuals()[c] / column.atStart.removable; left <= errorGoal_) {
        now.error = smaller(now.error, changes[c] / sizes[c] + left * column.atStart.error);
      }
      if (!column.isFinished && (isAccurate(now) || excessOf(now) < excessOf(column.best))) {
        column.best = now;
        std::swap(isTaken[c], isKept[c]);
      }
      column.isFinished = column.isFinished || isAccurate(column.best) || isInconsistent(column.best);
    }
    if (start_.data() == best_.data() && anyUnfinished([](int) { return true; })) {
      start_ = copyOf(start_);
    }
    space_.combine(isTaken, trial_, isKept, best_);
  }

  void aimFurther(int c, double own) {
    Progress& column = columns_[c];
    column.ownAtLastLook = smaller(column.ownAtLastLook, own);
    if (own <= column.goal) {
      const double excess =
          larger(latest_[c].worseResidual() / options_.tolerance, latest_[c].error / errorGoal_);
      column.goal = own / (2 * excess);
    }
  }

  /// Refinement must halve the residual or the error. Restarted GMRES is often slow before it is fast.
  void finishIfStagnant(int c, const KrylovMethod& method, bool hasDrifted) {
    Progress& column = columns_[c];
    const bool hasBrokenDown = method.state(c) != State::Running;
    const double wanted = hasDrifted || hasBrokenDown || usesCG_ ? 0.5 : 0.999;
    const bool hasGained = latest_[c].removable < wanted * column.atStart.removable ||
                           (column.atStart.error > errorGoal_ && latest_[c].error < column.atStart.error / 2);
    if (!column.isFinished && !hasGained) {
      column.isFinished = true;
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
      all.relativeResidual = larger(all.relativeResidual, best.residual);
      all.scaledResidual = larger(all.scaledResidual, best.scaledResidual);
      all.estimatedError = larger(all.estimatedError, best.error < 1 ? best.error : 1.0);
      if (!isAccurate(best) && (worst < 0 || excessOf(best) > excessOf(columns_[worst].best))) {
        worst = c;
      }
    }
    all.converged = worst < 0;
    all.failure = all.converged ? "" : causeOfFailure(worst);
    return all;
  }

  std::string causeOfFailure(int c) const {
    const Progress& column = columns_[c];
    const Accuracy& best = column.best;
    if (isInconsistent(best)) {
      return "The matrix is singular, and the right-hand side is not in its range to within the tolerance. "
             "Make b orthogonal to the null vectors; for a Neumann problem, subtract its mean.";
    }
    const std::string hidden =
        best.worseResidual() > options_.tolerance
            ? ""
            : concat("The residual is small, but the estimated error is ", std::setprecision(1),
                     smaller(best.error, 1.0), ", so the solution cannot be trusted to the tolerance. ");
    if (!column.isFinished && monitor_.hasStopped()) {
      return hidden + "The monitor stopped it.";
    }
    if (!column.isFinished) {
      return concat(
          hidden, "It reached the limit of ", options_.maxIterations,
          " iterations with no sign of a breakdown, so either that limit is low or the "
          "preconditioner is weak for this matrix. Allow more iterations, or see \"When convergence "
          "is poor\" in docs/inputs.md.");
    }
    if (best.removable <= meter_.roundingLevel(best_)[c]) {
      const double reachable = 2 * larger(best.worseResidual(), best.error * best.error);
      return concat(hidden, "Rounding allows no smaller residual for this matrix and right-hand side",
                    reachable < std::sqrt(errorGoal_) && hidden.empty()
                        ? concat(". Ask for a tolerance of ", std::setprecision(1), reachable, " or more.")
                        : ": the matrix is too ill-conditioned for double precision.");
    }
    switch (column.breakdown) {
      case State::IndefiniteMatrix:
        return hidden +
               "CG met a direction with p^T A p <= 0, so the matrix is not definite. If it is singular, pass "
               "its null vectors, and make b orthogonal to them.";
      case State::IndefinitePreconditioner:
        return hidden +
               "CG met a residual with r^T M r < 0, so the preconditioner is not definite. Use GMRES.";
      case State::NotFinite:
        return hidden + "The iteration overflowed.";
      default:
        return concat(
            hidden, usesCG_ ? "CG" : "Restarted GMRES",
            " has stopped gaining, well above the level of rounding. See \"When convergence is poor\" "
            "in docs/inputs.md.");
    }
  }

  const LinearSystem& system_;
  const VectorSpace& space_;
  const AccuracyMeter& meter_;
  const KrylovOptions& options_;
  Monitor& monitor_;
  double errorGoal_;
  bool usesCG_;
  double leastEigenvalue_;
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
                   const KrylovOptions& options, Monitor& monitor, double leastEigenvalue, const Vector& x) {
  return Refinement(system, space, meter, options, monitor, leastEigenvalue).run(x);
}

}  // namespace Loxos::Details
