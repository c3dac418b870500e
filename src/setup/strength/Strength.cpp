#include "setup/strength/Strength.hpp"

#include <algorithm>

#include "base/Stage.hpp"
#include "setup/strength/AlgebraicDistance.hpp"
#include "setup/strength/StrongestCouplings.hpp"

namespace Loxos::Details {

SearchGraph searchGraph(const Matrix& A, const Array<float>& nearNull, const StrengthSettings& settings,
                        int depth) {
  const Stage stage("search graph");
  const SparseRows rows = A.rows;
  const double meanSize = A.comm().sum(rows.numEntries()) / static_cast<double>(A.rowPartition.size());
  const double denseSize = std::max(StrengthTuning::leastDenseSize, StrengthTuning::denseOverMean * meanSize);
  const auto isDense = A.columns.withGhosts(tabulate<bool>(
      "Loxos::Search::isDense", rows.numRows(), [=](int i) { return rows.rowSize(i) > denseSize; }));
  const Matrix graph{A.rowPartition, A.columns, strongestCouplings(rows, nearNull, isDense, settings)};
  return {overlapToDepth(graph, depth), isDense};
}

StrengthGraph strengthByAlgebraicDistance(const Samples& samples, const SearchGraph& search,
                                          const StrengthSettings& settings) {
  const Stage stage("algebraic distance");
  const Halo& halo = search.overlap.columns;
  return StrengthGraph(
      {halo.partition(), halo,
       strongConnections(samples, search.reach(settings.depth), settings.threshold, Content::Pattern)});
}

}  // namespace Loxos::Details
