#include "solver/Remedies.hpp"

#include <cmath>

#include "solver/Costs.hpp"
#include "solver/DirectSolve.hpp"
#include "solver/RichBootstrap.hpp"

namespace Loxos::Details {
namespace {

/// Not where the user has asked for multigrid of a particular shape.
bool mayFactorize(const Outcome& outcome, const Job& job) {
  const Settings& settings = job.settings;
  return settings.coarsest.maxFill > 0 && settings.cycle.type == CycleType::LinearAmli &&
         settings.smoother.isBuiltIn() &&
         static_cast<int>(outcome.kept.levels.size()) < settings.setup.maxLevels &&
         !job.comm().any(job.problem.startingSet.size() > 0);
}

bool wantsMore(const Candidate& best) {
  return best.test.iterations > (best.outcome.kept.isRich ? poorRichIterations : poorIterations);
}

/// The levels are compared by their predicted iterations. The rate of a few cycles would not tell them apart.
int enrichWhilePoor(RichBootstrap& rich, Candidate& best, const Job& job) {
  int cycles = 0;
  for (bool helps = true;
       helps && (cycles == 0 || wantsMore(best)) && cycles < job.settings.setup.bootstrap.cycles; ++cycles) {
    Candidate next{rich.cycle(best), {}};
    next.test = testOutcome(next.outcome, job);
    const bool isLowerBound = !best.outcome.kept.isRich && best.test.iterations > hopelessIterations;
    helps = !next.test.diverges() && (isLowerBound || next.test.iterations < best.test.iterations);
    if (helps) {
      best = std::move(next);
    }
  }
  return cycles;
}

}  // namespace

int remedyPoorOutlook(Candidate& best, Job& job) {
  DirectSolve direct(job);
  RichBootstrap rich(job);
  const bool factorizes = mayFactorize(best.outcome, job);
  const bool enriches = rich.appliesTo(best.outcome) && !best.test.diverges();
  if (factorizes && direct.tryFinestLevel(best, enriches ? costOfEnriching(best.outcome, job) : INFINITY)) {
    return 0;
  }
  const int cycles = enriches ? enrichWhilePoor(rich, best, job) : 0;
  if (factorizes && wantsMore(best) && !(enriches && direct.tryFinestLevel(best, INFINITY))) {
    direct.tryCoarseLevels(best);
  }
  best.outcome.advice =
      factorizes ? direct.refusal()
                 : "Your parameters rule out a factorisation; see \"The outlook\" in docs/method.md.";
  return cycles;
}

}  // namespace Loxos::Details
