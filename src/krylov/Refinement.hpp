#pragma once

#include <optional>

#include "krylov/Criterion.hpp"
#include "krylov/KrylovRun.hpp"

namespace Loxos::Details {

/// The vectors of a solve for one block: the start of the present run, the latest iterate, and the best. At
/// first all three are the guess. All methods but width() are collective.
class Iterates {
 public:
  virtual ~Iterates() = default;

  virtual int width() const = 0;
  /// Judges the latest iterate by its true residual.
  virtual Accuracies measure(double leastEigenvalue) = 0;
  /// AccuracyMeter::preciseCorrection() of the latest iterate. Only a criterion on the error asks for it.
  virtual ByColumn preciseCorrection() { return {}; }

  struct Run {
    KrylovRun& method;       ///< valid until the next run starts
    ByColumn leastRounding;  ///< a lower bound on the residual that rounding will leave
  };
  /// From the latest iterate, which must have been measured.
  virtual Run startRun() = 0;
  /// Forms the iterate that the run has reached. Returns its distance from the run's start. In the columns
  /// whose residual `hasRisen` in the last step, a criterion on the residual alone prefers the iterate before
  /// it.
  virtual ByColumn formIterate(const ColumnFlags& hasRisen) = 0;
  /// Makes these columns of the latest iterate the best. With `isLast`, the run's start is needed no more.
  virtual void keepAsBest(const ColumnFlags& columns, bool isLast) = 0;
};

struct RefinementPlan {
  Criterion criterion;
  int maxIterations;
  /// Is given the residuals at the start and after each step, and the columns that are still being solved.
  /// It returns true to stop the solve.
  std::function<bool(int iteration, const ByColumn& residuals, const ColumnFlags& isActive)> observer;
  std::optional<int> restart{};  ///< of GMRES. CG has none.
  bool minimizesEnergy = true;   ///< true if the method is CG, and valid
  Conditioning conditioning{};
};

/// How the solve for one right-hand side has ended.
struct ColumnOutcome {
  Accuracy best;
  bool hasStagnated = false;  ///< further runs would gain nothing
  bool hasDrifted = false;    ///< the run that stagnated ended since the true residual stayed behind its own
  KrylovRun::State breakdown = KrylovRun::State::Running;  ///< the state of that run
};

/// Runs a Krylov method until the criterion is met or out of reach. A run is restarted from the true residual
/// when the method's own has drifted from it, which makes the runs steps of iterative refinement. Collective.
std::vector<ColumnOutcome> refine(Iterates& iterates, const RefinementPlan& plan);

}  // namespace Loxos::Details
