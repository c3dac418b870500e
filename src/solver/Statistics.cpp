#include "solver/Statistics.hpp"

namespace Loxos::Details {
namespace {

Traffic largestOfAllRanks(Communicator& comm, const Traffic& own) {
  const std::vector<long long> largest = comm.max(std::vector{own.messages, own.bytes, own.reductions});
  return {largest[0], largest[1], largest[2]};
}

double shareOf(long long part, long long whole) {
  return static_cast<double>(part) / static_cast<double>(max(whole, 1LL));
}

}  // namespace

Summary summarize(const Hierarchy& hierarchy, SetupContext& context) {
  const std::vector<LevelOutline>& outlines = hierarchy.kept.levels;
  Summary summary;
  hierarchy.preconditioner->describe(summary);
  summary.bootstrapCycles = context.bootstrapCycles;
  summary.reusedSetup = hierarchy.isReused;
  summary.measuredRate = hierarchy.prediction.rate();
  summary.predictedIterations = hierarchy.prediction.reportedIterations();
  summary.isPredictionLowerBound = !hierarchy.prediction.isSettled;
  if (const auto& factorization = hierarchy.factorization) {
    summary.factorEntries = factorization->size().entries;
    summary.factorPrecision = factorization->precision() == Precision::Single ? "single" : "double";
    summary.factorAge = hierarchy.factorAge.setups - 1;
  }
  summary.isEnriched = hierarchy.strategy == Strategy::Rich;
  summary.strategy = hierarchy.factorization ? "direct" : (summary.isEnriched ? "rich" : "plain");
  summary.notes = hierarchy.notes;
  if (hierarchy.isPoor() && !(hierarchy.isReused && hierarchy.prediction.isSettled)) {
    summary.advice = "Convergence is poor: the solve will take many iterations, or fail. " + hierarchy.notes;
  }
  if (hierarchy.prediction.isLimitedByRounding) {
    summary.advice =
        "The matrix is too ill-conditioned for double precision: rounding hides some errors from the "
        "residual, so no solve can be trusted.";
  }
  summary.nullVectors = hierarchy.kept.nullSpace.dimension;
  for (std::size_t l = 0; l < outlines.size(); ++l) {
    LevelSummary& level = summary.levels[l];
    level.rows = outlines[l].partition.size();
    level.ranks = outlines[l].partition.numActiveRanks();
    if (const std::optional<Splitting>& splitting = outlines[l].splitting) {
      level.compatibleRelaxationRate = splitting->rate;
      level.coarsening = concat(splitting->isAggressive ? "aggressive " : "", nameOf(splitting->type));
    }
    level.setup = largestOfAllRanks(context.comm(), context.traffic[l]);
    level.cycle = largestOfAllRanks(context.comm(), level.cycle);
    summary.gridComplexity += shareOf(level.rows, summary.levels.front().rows);
    summary.operatorComplexity += shareOf(level.nonzeros, summary.levels.front().nonzeros);
  }
  return summary;
}

}  // namespace Loxos::Details
