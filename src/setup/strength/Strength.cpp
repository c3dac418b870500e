#include "setup/strength/Strength.hpp"

#include <algorithm>

#include "base/Stage.hpp"
#include "setup/Sampling.hpp"
#include "setup/strength/AlgebraicDistance.hpp"
#include "setup/strength/StrongestCouplings.hpp"

namespace Loxos::Details {
namespace {

double shareVetoed(const ScaledMatrix& level, const WeightedVectors& samples, const SearchGraph& search,
                   double threshold) {
  const auto isSkipped = outsideSample(level);
  const auto searched = sumOver<double>("Loxos::Distance::countSample", level.numRows(), [&](int i) {
    return isSkipped(i) ? 0 : search.overlap.rows.owned.rowSize(i);
  });
  const double strong =
      strongConnections(samples, search.reach(1), threshold, Content::Pattern, isSkipped).numEntries();
  const std::vector<double> sums = level.comm().sum(std::vector{searched, strong});
  return 1 - sums[1] / max(sums[0], 1.0);
}

}  // namespace

Array<bool> denseRows(const ScaledMatrix& level) {
  const double meanSize = level.entries / static_cast<double>(level.partition().size());
  const double denseSize = StrengthTuning::denseOverMean * meanSize;
  return level.A.columns.withGhosts(tabulate<bool>(
      "Loxos::Search::isDense", level.numRows(), [&](int i) { return level.A.rows.rowSize(i) > denseSize; }));
}

SearchGraph searchGraph(const ScaledMatrix& level, const Array<float>& nearNull,
                        const StrengthSettings& settings, int depth) {
  const Stage stage("search graph");
  const Matrix& A = level.A;
  const auto isDense = denseRows(level);
  const Matrix graph{A.rowPartition, A.columns, strongestCouplings(A.rows, nearNull, isDense, settings)};
  return {overlapToDepth(graph, depth), isDense};
}

StrengthGraph strengthByAlgebraicDistance(const ScaledMatrix& level, std::size_t l,
                                          const WeightedVectors& samples, const SearchGraph& search,
                                          const StrengthSettings& settings) {
  const Stage stage("algebraic distance");
  const Halo& halo = search.overlap.columns;
  const bool mayFollowMatrix = settings.isSampled && settings.depth == 1 && allowsShortcuts(level);
  const bool agreesWithMatrix = mayFollowMatrix && shareVetoed(level, samples, search, settings.threshold) <=
                                                       StrengthTuning::negligibleVetoes;
  // In a compact stencil, vetoes would leave single lines, whose coarse points fall side by side as often as
  // not. The whole graph staggers them, so that each fine point is surrounded and fits better. A coarse point
  // may stand for a whole region of high conductivity, which only the distances keep from becoming fine.
  const bool followsMatrix = agreesWithMatrix || (mayFollowMatrix && l == 0 && !level.hasLongRows());
  StrengthGraph strength({halo.partition(), halo,
                          followsMatrix ? search.overlap.rows.owned
                                        : strongConnections(samples, search.reach(settings.depth),
                                                            settings.threshold, Content::Pattern)},
                         settings.depth);
  strength.agreesWithMatrix = agreesWithMatrix;
  return strength;
}

}  // namespace Loxos::Details
