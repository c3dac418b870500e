#include "solver/Outcome.hpp"

#include "setup/reuse/KeptInterpolation.hpp"

namespace Loxos::Details {

Matrix interpolationOf(const Outcome& outcome, std::size_t l) {
  const KeptSetup& kept = outcome.kept;
  if (kept.interpolation) {
    return kept.interpolation->transfers[l].P;
  }
  Matrix P = outcome.inverse->cycle().interpolation(l);
  restoreUnitRows(kept.levels[l], kept.levels[l + 1], P);
  return P;
}

RateTest testOutcome(const Outcome& outcome, const Job& job, Look look, int trial) {
  const BootstrapSettings& plan = job.settings.setup.bootstrap;
  // Tests that are compared over time must be alike, so those do not end early.
  const double clearlyFast = job.isReusable() ? 0.0 : BootstrapTuning::clearlyFastShare * plan.targetRate;
  const bool isSingle = outcome.kept.levels.size() == 1;
  const bool isExact = isSingle && outcome.inverse->cycle().endsExactly();
  const int withoutLevels = isSingle && !isExact ? BootstrapTuning::leastTestCyclesOfSmoother : 0;
  const RateTest test = testCycle(
      *outcome.inverse, solvableRandomVector(outcome.kept.levels.front(), job.problem.userIds, trial),
      {plan.testCycles, clearlyFast, look == Look::UntilClear,
       outcome.kept.isRich ? RichTuning::leastTestCycles : withoutLevels});
  // The factorisation itself has looked for negative pivots.
  return isExact && test.diverges() ? testOfExactInverse() : test;
}

}  // namespace Loxos::Details
