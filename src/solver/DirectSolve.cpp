#include "solver/DirectSolve.hpp"

#include <iomanip>

#include "base/Text.hpp"
#include "solver/Assembly.hpp"
#include "solver/Costs.hpp"
#include "solver/Inspection.hpp"

namespace Loxos::Details {
namespace {

double costOfSolves(const Outcome& outcome, double iterations, const Job& job) {
  Summary summary;
  outcome.inverse->describe(summary);
  return job.settings.coarsest.expectedSolves * iterations *
         iterationCost(summary, static_cast<double>(job.problem.partition.size()));
}

/// The levels down to l, with that one factorised if that succeeds.
Outcome endedAt(std::size_t l, const Levels& levels, std::shared_ptr<SparseFactorization> factorization,
                const NullSpace& nullSpace, Job& job, const AdmittedMatrix& admitted) {
  Assembly assembly(job, admitted);
  assembly.factorizeLastLevel(std::move(factorization));
  const LevelSink take = assembly.sink();
  std::for_each_n(levels.begin(), l, take);
  take({levels[l].matrix, levels[l].nearNull, std::nullopt});
  return assembly.finish(nullSpace);
}

/// Tries level l. Returns nothing once it has been taken, and otherwise why not.
std::optional<std::string> tryLevel(std::size_t l, const Levels& levels, Outcome& outcome, RateTest& test,
                                    Job& job, const AdmittedMatrix& admitted) {
  const auto factorization = sparseFactorizationOn(job.comm());
  const FactorCost cost = factorization->analyze(levels[l].matrix);
  const double fill = cost.entries / job.comm().sum(levels.front().matrix.A.rows.numEntries());
  if (fill > job.settings.coarsest.maxFill) {
    return concat("Factorising the matrix needs a \"coarse: max fill\" of ", std::fixed, std::setprecision(0),
                  std::ceil(fill), '.');
  }
  const bool isHopeless = l == 0 && test.iterations > hopelessIterations;
  const double present = isHopeless ? INFINITY : costOfSolves(outcome, test.iterations, job);
  const char* isDearer = "Factorising the matrix would cost more, for as few \"expected solves\".";
  if (factorizationCost(cost) > present) {
    return isDearer;
  }
  Outcome ended = endedAt(l, levels, factorization, outcome.kept.nullSpace, job, admitted);
  if (!ended.factorization) {
    return "The factorisation met negative pivots, so the matrix may be indefinite, or else it ran out of "
           "memory.";
  }
  const RateTest endedTest = l == 0 ? testOfExactInverse() : testOutcome(ended, job);
  if (endedTest.diverges() || costOfSolves(ended, endedTest.iterations, job) > present) {
    return isDearer;
  }
  ended.kept.vectors = outcome.kept.vectors;
  outcome = std::move(ended);
  test = endedTest;
  return std::nullopt;
}

}  // namespace

void factorizeIfCheaper(Outcome& outcome, RateTest& test, Job& job, const AdmittedMatrix& admitted) {
  if (!sparseFactorizationOn(job.comm())) {
    outcome.advice =
        "With MUMPS and MPI, Loxos would have factorised the matrix or a coarse level if that were cheaper.";
    return;
  }
  const auto refusal =
      tryLevel(0, {{job.admitMatrix().finest, {}, std::nullopt}}, outcome, test, job, admitted);
  if (!refusal) {
    return;
  }
  outcome.advice = *refusal;
  const Levels levels = formLevels(outcome, job);
  // Further down a factorisation saves too little of the cycle to change its iterations.
  constexpr std::size_t deepestLevel = 3;
  for (std::size_t l = 1; l <= deepestLevel && l < levels.size() &&
                          levels[l].matrix.partition().size() > job.settings.coarsest.maxDirectSize;
       ++l) {
    if (!tryLevel(l, levels, outcome, test, job, admitted)) {
      outcome.advice = *refusal;
      return;
    }
  }
}

}  // namespace Loxos::Details
