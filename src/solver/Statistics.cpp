#include "solver/Statistics.hpp"

#include <algorithm>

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

Summary summarize(const Hierarchy& hierarchy, SetupContext& context) {
  const std::vector<LevelOutline>& outlines = hierarchy.kept.levels;
  Summary summary;
  hierarchy.inverse->describe(summary);
  summary.bootstrapCycles = context.bootstrapCycles;
  summary.reusedSetup = hierarchy.isReused;
  summary.measuredRate = hierarchy.prediction.rate;
  summary.predictedIterations = hierarchy.prediction.reportedIterations();
  summary.isPredictionLowerBound = !hierarchy.prediction.isSettled;
  summary.factorEntries = hierarchy.factorization ? hierarchy.factorization->size().entries : 0;
  summary.isEnriched = hierarchy.strategy == Strategy::Rich;
  summary.strategy = hierarchy.factorization ? "direct" : (summary.isEnriched ? "rich" : "plain");
  summary.notes = hierarchy.notes;
  if (hierarchy.isPoor() && !(hierarchy.isReused && hierarchy.prediction.isSettled)) {
    summary.advice = "Convergence is poor: the solve will take many iterations, or fail. " + hierarchy.notes;
  }
  summary.nullVectors = hierarchy.kept.nullSpace.dimension;
  for (std::size_t l = 0; l < outlines.size(); ++l) {
    LevelSummary& level = summary.levels[l];
    level.rows = outlines[l].partition.size();
    level.ranks = outlines[l].partition.numActiveRanks();
    level.compatibleRelaxationRate = outlines[l].splitting ? outlines[l].splitting->rate : 0.0;
    level.setup = context.traffic[l];
    summary.gridComplexity += shareOf(level.rows, summary.levels.front().rows);
    summary.operatorComplexity += shareOf(level.nonzeros, summary.levels.front().nonzeros);
  }
  takeLargestOfAllRanks(context.comm(), summary.levels);
  return summary;
}

}  // namespace Loxos::Details
