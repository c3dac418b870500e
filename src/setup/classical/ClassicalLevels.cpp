#include "setup/classical/ClassicalLevels.hpp"

#include <algorithm>

#include "base/Stage.hpp"
#include "setup/CoarseningPlan.hpp"
#include "setup/classical/ExtendedInterpolation.hpp"
#include "setup/classical/Settings.hpp"
#include "setup/coarsening/AggressiveCoarsening.hpp"
#include "setup/coarsening/IndependentSet.hpp"
#include "setup/coarsening/Splitting.hpp"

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

/// Aggressive coarsening can leave two neighbours that depend on no coarse point, as at the interface between
/// two ranks. They would set the rate, so one of them becomes coarse.
void coverUncoveredPairs(const Chunks& subdomains, const StrengthGraph& strength,
                         const Array<bool>& isCoarse) {
  const Matrix& graph = strength.dependencies;
  const auto isFar = graph.columns.withGhosts(outOfReach(graph, isCoarse, 1));
  const auto isInPair = tabulate<bool>("Loxos::Classical::pairs", graph.numRows(), [&](int i) {
    const RowView row = graph.rows.row(i);
    return isFar(i) && std::any_of(row.columns, row.columns + row.size, [&](int j) { return isFar(j); });
  });
  addIndependentSet(subdomains, strength, isInPair, isCoarse);
}

Splitting split(const ScaledMatrix& level, const CoarseningPlan& plan, const StrongCouplings& couplings,
                const CoarseningSettings& settings) {
  const Stage stage("independent set");
  const SearchGraph& search = couplings.graph;
  const StrengthGraph strength = strengthByCouplings(search);
  // A Jacobi step leaves 1 - rowSum of a constant error. As in the paper, a candidate keeps over 1 - rate.
  const auto isCandidate = tabulate<bool>("Loxos::Coarsen::candidates", level.numRows(),
                                          [&](int i) { return couplings.rowSums(i) < settings.targetRate; });
  auto isCoarse = resized(search.isDense, level.numRows(), level.numRows());
  addIndependentSet(plan.subdomains, strength, isCandidate, isCoarse);
  const auto fewerPoints = plan.mayBeAggressive
                               ? aggressiveCoarsePoints(level, plan.subdomains, search, strength, isCoarse, 2)
                               : std::nullopt;
  if (fewerPoints) {
    isCoarse = *fewerPoints;
    coverUncoveredPairs(plan.subdomains, strength, isCoarse);
  }
  Splitting splitting = numberCoarsePoints(level, isCoarse, 0, settings.leastRowsPerRank);
  splitting.type = CoarseningType::Classical;
  splitting.isAggressive = fewerPoints.has_value();
  return splitting;
}

}  // namespace

bool suitsClassicalLevels(const SetupSettings& settings, const ScaledMatrix& finest) {
  return planCoarsening(settings, 0, finest).mayBeClassical &&
         isDominantMMatrix(finest, ClassicalTuning::roundedRowSum);
}

Level ClassicalLevels::coarsen(std::size_t l, const ScaledMatrix& matrix) {
  if (endsAt(settings_, l, matrix)) {
    return {matrix, {}, std::nullopt};
  }
  const StrongCouplings couplings =
      strongCouplings(matrix, StrengthTuning::tiesPerCoupling * settings_.strength.couplings);
  const Splitting splitting =
      split(matrix, planCoarsening(settings_, l, matrix), couplings, settings_.coarsening);
  const Array<float> nearNull = constantOn(matrix, couplings.graph.overlap.rows.owned);
  if (!isWorthALevel(matrix, splitting)) {
    return {matrix, nearNull, std::nullopt};
  }
  return {matrix, nearNull,
          extendedInterpolation(matrix, couplings, splitting, settings_.interpolation.caliber)};
}

}  // namespace Loxos::Details
