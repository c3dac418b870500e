#include "setup/classical/ClassicalLevels.hpp"

#include <algorithm>

#include "base/Stage.hpp"
#include "setup/Sampling.hpp"
#include "setup/classical/ExtendedInterpolation.hpp"
#include "setup/classical/Settings.hpp"
#include "setup/coarsening/IndependentSet.hpp"
#include "setup/coarsening/Splitting.hpp"
#include "setup/coarsening/Thinning.hpp"
#include "setup/galerkin/CoarseLevel.hpp"

namespace Loxos::Details {
namespace {

/// The constant, but for rows that are all but decoupled, whose penalty would make it huge.
Array<float> constantOn(const ScaledMatrix& level, const SparseRows& strong) {
  const auto entry = [&](int i) { return strong.rowSize(i) > 0 ? 1 / level.scale(i) : 0.0; };
  const double largest =
      level.comm().max(maxOver<double>("Loxos::Classical::largest", level.numRows(), entry));
  return level.A.columns.withGhosts(tabulate<float>(
      "Loxos::nearNull", level.numRows(), [&](int i) { return largest > 0 ? entry(i) / largest : 0.0; }));
}

/// Two neighbours that depend on no coarse point mark a fault in a thinned lattice, as at the seam between
/// two ranks. They would set the rate, so one of them becomes coarse.
void mendFaults(const ScaledMatrix& level, const StrengthGraph& strength, const Array<bool>& isCoarse) {
  const Matrix& graph = strength.dependencies;
  const auto isFar = graph.columns.withGhosts(outOfReach(graph, isCoarse, 1));
  const auto isAtFault = tabulate<bool>("Loxos::Classical::faults", graph.numRows(), [&](int i) {
    const RowView row = graph.rows.row(i);
    return isFar(i) && std::any_of(row.columns, row.columns + row.size, [&](int j) { return isFar(j); });
  });
  addIndependentSet(selectionChunks(level), strength, isAtFault, isCoarse);
}

Splitting split(const ScaledMatrix& level, std::size_t l, const StrongCouplings& couplings,
                const CoarseningSettings& settings) {
  const Stage stage("independent set");
  const SearchGraph& search = couplings.graph;
  const StrengthGraph strength({level.partition(), search.overlap.columns, search.overlap.rows.owned}, 1);
  // A Jacobi step leaves 1 - rowSum of a constant error. As in the paper, a candidate keeps over 1 - rate.
  const auto isCandidate = tabulate<bool>("Loxos::Coarsen::candidates", level.numRows(),
                                          [&](int i) { return couplings.rowSums(i) < settings.targetRate; });
  auto isCoarse = resized(search.isDense, level.numRows(), level.numRows());
  addIndependentSet(selectionChunks(level), strength, isCandidate, isCoarse);
  const bool mayThin = l == 0 && settings.isAggressive && settings.servesOneSolve;
  if (const auto thinned = mayThin ? thinnedPoints(level, search, strength, isCoarse, 2) : std::nullopt) {
    isCoarse = *thinned;
    mendFaults(level, strength, isCoarse);
  }
  return numberCoarsePoints(level, isCoarse, 0, settings.leastRowsPerRank);
}

/// The couplings are freed on return, before the next level takes memory.
Level classicalLevel(const ScaledMatrix& level, std::size_t l, const SetupSettings& settings) {
  const StrongCouplings couplings =
      strongCouplings(level, StrengthTuning::tiesPerCoupling * settings.strength.couplings);
  const Splitting splitting = split(level, l, couplings, settings.coarsening);
  const Array<float> nearNull = constantOn(level, couplings.graph.overlap.rows.owned);
  if (!isWorthALevel(level, splitting)) {
    return {level, nearNull, std::nullopt};
  }
  return {level, nearNull,
          extendedInterpolation(level, couplings, splitting, settings.interpolation.caliber)};
}

/// Replaces `level` by the next one, if there is one.
Level coarsenClassically(const Coarsener& coarsener, std::size_t l, ScaledMatrix& level) {
  const Communicator::Charge charge(level.comm(), coarsener.traffic[l]);
  Level finished = endsAt(coarsener.settings, l, level) ? Level{level, {}, std::nullopt}
                                                        : classicalLevel(level, l, coarsener.settings);
  if (finished.interpolation) {
    level = galerkinLevel(level, *finished.interpolation);
  }
  return finished;
}

}  // namespace

bool suitsClassicalLevels(const ScaledMatrix& finest) {
  // With long rows, walks of two steps cost as much as the test vectors, and more memory.
  return finest.partition().size() >= leastRowsForShortcuts && !finest.hasLongRows() &&
         isDominantMMatrix(finest, ClassicalTuning::roundedRowSum);
}

SetupSettings obeyedByClassicalLevels(const SetupSettings& settings) {
  SetupSettings obeyed;
  obeyed.maxLevels = settings.maxLevels;
  obeyed.coarseSize = settings.coarseSize;
  obeyed.coarsening.isAggressive = settings.coarsening.isAggressive;
  obeyed.coarsening.leastRowsPerRank = settings.coarsening.leastRowsPerRank;
  return obeyed;
}

void descendClassically(const Coarsener& coarsener, ScaledMatrix level, const LevelSink& finished) {
  bool hasNext = true;
  for (std::size_t l = 0; hasNext; ++l) {
    const Level done = coarsenClassically(coarsener, l, level);
    hasNext = done.interpolation.has_value();
    finished(done);
  }
}

}  // namespace Loxos::Details
