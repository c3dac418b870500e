#include "solver/Statistics.hpp"

#include <algorithm>
#include <cmath>

namespace Loxos::Details {
namespace {

void takeLargestOfAllRanks(Communicator& comm, std::vector<LevelSummary>& levels) {
  std::vector<long long*> places;
  for (LevelSummary& level : levels) {
    for (Traffic* traffic : {&level.setup, &level.cycle}) {
      places.insert(places.end(), {&traffic->messages, &traffic->bytes, &traffic->reductions});
    }
  }
  std::vector<long long> counts(places.size());
  std::transform(places.begin(), places.end(), counts.begin(), [](const long long* count) { return *count; });
  counts = comm.max(counts);
  for (std::size_t k = 0; k < places.size(); ++k) {
    *places[k] = counts[k];
  }
}

double shareOf(long long part, long long whole) {
  return static_cast<double>(part) / static_cast<double>(std::max(whole, 1LL));
}

}  // namespace

Summary summarize(const Outcome& outcome, Job& job) {
  const std::vector<LevelOutline>& outlines = outcome.kept.levels;
  if (outcome.rate < 0 && !outcome.factorization && job.comm().size() > 1) {
    testCycle(*outcome.inverse, outlines.front().scale, {1, 0, false});  // to count its traffic
  }
  Summary summary;
  outcome.inverse->describe(summary);
  summary.bootstrapCycles = outcome.bootstrapCycles;
  summary.reusedSetup = outcome.isReused;
  summary.measuredRate = outcome.rate;
  summary.predictedIterations =
      outcome.predictedIterations < 0 ? -1 : static_cast<int>(std::ceil(outcome.predictedIterations));
  summary.factorEntries = outcome.factorEntries;
  summary.isEnriched = outcome.kept.isRich;
  summary.advice = outcome.advice;
  summary.nullVectors = outcome.kept.nullSpace.dimension;
  for (std::size_t l = 0; l < outlines.size(); ++l) {
    LevelSummary& level = summary.levels[l];
    level.rows = outlines[l].partition.size();
    level.ranks = outlines[l].partition.numActiveRanks();
    level.compatibleRelaxationRate = outlines[l].splitting ? outlines[l].splitting->rate : 0.0;
    level.setup = job.traffic[l];
    summary.gridComplexity += shareOf(level.rows, summary.levels.front().rows);
    summary.operatorComplexity += shareOf(level.nonzeros, summary.levels.front().nonzeros);
  }
  takeLargestOfAllRanks(job.comm(), summary.levels);
  return summary;
}

}  // namespace Loxos::Details
