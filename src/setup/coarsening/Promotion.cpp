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
  const int numRows = evidence.level.numRows();
  const auto isSettled = zeros<bool>("Loxos::Coarsen::isSettled", numRows);
  // A single row that still fits very badly would leave a slow mode, so those left are tried again.
  const auto isAnyLeft = [&] {
    return halo.comm().any(
        findFirst("Loxos::Coarsen::findUnsettled", numRows, [&](int i) { return !isSettled(i); }) >= 0);
  };
  for (int round = 0; round < CoarseningTuning::promotionRounds && (round == 0 || isAnyLeft()); ++round) {
    const auto misfit = halo.withGhosts(
        fitGreedily(evidence.samples, reach, halo.withGhosts(isCoarse), settings.interpolation, isSettled)
            .misfit);
    forEach("Loxos::Coarsen::promote", numRows, [&](int i) {
      const RowView row = reach.graph.row(i);
      isSettled(i) = misfit(i) <= settings.coarsening.largestMisfit;
      const auto fitsBetter = [&](int j) { return misfit(j) <= misfit(i); };
      isCoarse(i) =
          isCoarse(i) || (!isSettled(i) && std::all_of(row.columns, row.columns + row.size, fitsBetter));
    });
  }
}

}  // namespace Loxos::Details
