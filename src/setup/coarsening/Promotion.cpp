#include "setup/coarsening/Promotion.hpp"

#include <algorithm>

#include "base/Stage.hpp"
#include "setup/interpolation/GreedyInterpolation.hpp"

namespace Loxos::Details {

void addPointsThatFitBadly(const Evidence& evidence, const SetupSettings& settings,
                           const Array<bool>& isCoarse) {
  const Stage stage("trial fit");
  const Halo& halo = evidence.search.overlap.columns;
  const Reach reach = evidence.search.reach(settings.interpolation.depth);
  const auto misfit = halo.withGhosts(
      fitGreedily(evidence.samples, reach, halo.withGhosts(isCoarse), settings.interpolation).misfit);
  forEach("Loxos::Coarsen::promote", evidence.level.numRows(), [&](int i) {
    const RowView row = reach.graph.row(i);
    const auto fitsBetter = [&](int j) { return misfit(j) <= misfit(i); };
    isCoarse(i) = isCoarse(i) || (misfit(i) > settings.coarsening.largestMisfit &&
                                  std::all_of(row.columns, row.columns + row.size, fitsBetter));
  });
}

}  // namespace Loxos::Details
