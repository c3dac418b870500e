#include "setup/strength/Strength.hpp"

#include <algorithm>

#include "base/Stage.hpp"
#include "setup/Sampling.hpp"
#include "setup/strength/AlgebraicDistance.hpp"
#include "setup/strength/StrongestCouplings.hpp"

namespace Loxos::Details {

Array<bool> denseRows(const ScaledMatrix& level) {
  const double denseSize = StrengthTuning::denseOverMean * level.meanRowLength();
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

StrengthGraph strengthByAlgebraicDistance(const WeightedVectors& samples, const SearchGraph& search,
                                          const StrengthSettings& settings) {
  const Stage stage("algebraic distance");
  const Halo& halo = search.overlap.columns;
  return {{halo.partition(), halo,
           strongConnections(samples, search.reach(settings.depth), settings.threshold, Content::Pattern)},
          settings.depth};
}

StrengthGraph strengthByCouplings(const SearchGraph& search) {
  const Halo& halo = search.overlap.columns;
  return {{halo.partition(), halo, search.overlap.rows.owned}, 1};
}

bool distancesAgreeWithCouplings(const ScaledMatrix& level, const WeightedVectors& samples,
                                 const SearchGraph& search, const StrengthSettings& settings) {
  const Stage stage("algebraic distance");
  const auto isSkipped = outsideSample(level);
  const auto searched = sumOver<double>("Loxos::Distance::countSample", level.numRows(), [&](int i) {
    return isSkipped(i) ? 0 : search.overlap.rows.owned.rowSize(i);
  });
  const double strong =
      strongConnections(samples, search.reach(1), settings.threshold, Content::Pattern, isSkipped)
          .numEntries();
  const std::vector<double> sums = level.comm().sum(std::vector{searched, strong});
  return 1 - sums[1] / max(sums[0], 1.0) <= StrengthTuning::negligibleVetoes;
}

}  // namespace Loxos::Details
