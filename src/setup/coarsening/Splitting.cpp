#include "setup/coarsening/Splitting.hpp"

#include <numeric>

#include "distributed/Merging.hpp"
#include "setup/coarsening/Settings.hpp"

namespace Loxos::Details {

Splitting numberCoarsePoints(const ScaledMatrix& level, const Array<bool>& isCoarse, double rate,
                             int leastRowsPerRank) {
  const auto points = select("Loxos::coarsePoints", level.numRows(), [=](int i) { return isCoarse(i); });
  const auto [whereChosen, merged] = mergeNeighbours(level.A.columns, length(points), leastRowsPerRank);
  return {isCoarse, points, rate, whereChosen, merged, Migration(whereChosen, merged)};
}

Splitting renumbered(const ScaledMatrix& level, const Splitting& grown, int leastRowsPerRank) {
  Splitting splitting = numberCoarsePoints(level, grown.isCoarse, grown.rate, leastRowsPerRank);
  splitting.type = grown.type;
  splitting.isAggressive = grown.isAggressive;
  return splitting;
}

std::vector<GlobalId> coarseRowIds(const Splitting& splitting) {
  std::vector<GlobalId> ids(max(splitting.toCoarseOwners.size(), splitting.coarsePartition.numOwned()));
  if (splitting.whereChosen.isInRankOrder()) {
    std::iota(ids.begin(), ids.end(), splitting.coarsePartition.first());
  } else {
    std::iota(ids.begin(), ids.end(), splitting.whereChosen.ownedByLowerRanks());
    splitting.toCoarseOwners.move(ids.data(), 1);
  }
  ids.resize(splitting.coarsePartition.numOwned());
  return ids;
}

Matrix withCoarseColumns(const SparseRows& rows, const Halo& halo, const Splitting& splitting) {
  const auto points = splitting.coarsePoints;
  const GlobalId first = splitting.whereChosen.first();
  const auto coarseIds = filled<GlobalId>("Loxos::Interpolate::coarseIds", halo.size(), -1);
  forEach("Loxos::Interpolate::number", length(points), [=](int k) { coarseIds(points(k)) = first + k; });
  halo.exchange(coarseIds);
  return withGlobalColumns(halo.partition(), splitting.coarsePartition, rows, coarseIds);
}

bool stalls(const ScaledMatrix& level, double numCoarse) {
  return numCoarse > CoarseningTuning::stalledShare * static_cast<double>(level.partition().size());
}

bool isWorthALevel(const ScaledMatrix& level, const Splitting& splitting) {
  const auto numCoarse = static_cast<double>(splitting.coarsePartition.size());
  return numCoarse > 0 && !stalls(level, numCoarse);
}

}  // namespace Loxos::Details
