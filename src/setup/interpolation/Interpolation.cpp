#include "setup/interpolation/Interpolation.hpp"

#include "base/Stage.hpp"
#include "setup/coarsening/Splitting.hpp"
#include "setup/interpolation/LeastSquares.hpp"

namespace Loxos::Details {

Interpolator leastSquaresInterpolation(const SetupSettings& settings) {
  return [=](const LevelData& data, Splitting splitting) -> Interpolation {
    const Stage stage("interpolation");
    const InterpolationSettings& fit = settings.interpolation;
    const Halo& halo = data.search.overlap.columns;
    const auto isCoarse = halo.withGhosts(splitting.isCoarse);
    Reach reach = data.search.reach(fit.depth);
    reach.toWanted = edgesTo(reach.graph, isCoarse);
    const SparseRows rows = fitInterpolation(data.samples, reach, isCoarse, fit,
                                             {splitting.promotionThreshold, splitting.isCoarse});
    if (splitting.promotionThreshold > 0) {
      splitting = renumbered(data.level, splitting, settings.coarsening.leastRowsPerRank);
    }
    return {splitting, withCoarseColumns(rows, halo, splitting)};
  };
}

}  // namespace Loxos::Details
