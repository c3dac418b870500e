#include "setup/Strength.hpp"

#include <algorithm>

#include "kernels/AlgebraicDistance.hpp"
#include "support/Stage.hpp"

namespace Loxos::Details {

SearchGraph searchGraph(const Level& level, int couplings, int depth) {
  const Stage stage("search graph");
  const Matrix& A = level.A;
  const SparseRows rows = A.rows;
  const double meanSize = level.comm().sum(rows.numEntries()) / static_cast<double>(level.partition().size());
  const double denseSize = std::max(100.0, 10 * meanSize);
  const auto isDense = A.columns.withGhosts(tabulate<bool>(
      "Loxos::Search::isDense", rows.numRows(),
      KOKKOS_LAMBDA(int i) { return rows.rowSize(i) > denseSize; }));
  const Matrix graph{A.rowPartition, A.columns, strongestCouplings(rows, level.smooth, isDense, couplings)};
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
