#include "setup/Interpolation.hpp"

#include "kernels/LeastSquares.hpp"
#include "support/Stage.hpp"

namespace Loxos::Details {

Splitting numberCoarsePoints(const Level& level, const Array<bool>& isCoarse, double rate,
                             int leastRowsPerRank) {
  const auto points = select(
      "Loxos::coarsePoints", level.numRows(), KOKKOS_LAMBDA(int i) { return isCoarse(i); });
  const Partition whereChosen = level.partition().withSize(length(points));
  const Partition merged = whereChosen.merged(leastRowsPerRank);
  return {isCoarse, points, rate, whereChosen, merged, Migration(whereChosen, merged)};
}

Matrix leastSquaresInterpolation(const Samples& samples, const SearchGraph& search,
                                 const Splitting& splitting, const InterpolationSettings& settings) {
  const Stage stage("interpolation");
  const Halo& halo = search.overlap.columns;
  const auto points = splitting.coarsePoints;
  const GlobalId first = splitting.whereChosen.first();
  const auto coarseIds = filled<GlobalId>("Loxos::Interpolate::coarseIds", halo.size(), -1);
  forEach(
      "Loxos::Interpolate::number", length(points),
      KOKKOS_LAMBDA(int k) { coarseIds(points(k)) = first + k; });
  halo.exchange(coarseIds);
  const auto isCoarse = tabulate<bool>(
      "Loxos::Interpolate::isCoarse", halo.size(), KOKKOS_LAMBDA(int i) { return coarseIds(i) >= 0; });
  return withGlobalColumns(halo.partition(), splitting.coarsePartition,
                           fitInterpolation(samples, search.reach(settings.depth), isCoarse, settings),
                           coarseIds);
}

}  // namespace Loxos::Details
