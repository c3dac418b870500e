#include "setup/interpolation/Interpolation.hpp"

#include "base/Stage.hpp"
#include "setup/coarsening/Splitting.hpp"
#include "setup/interpolation/LeastSquares.hpp"

namespace Loxos::Details {

Interpolator leastSquaresInterpolation(const SetupSettings& settings) {
  return [=](const Evidence& evidence, Splitting splitting) -> Interpolation {
    const Stage stage("interpolation");
    const InterpolationSettings& fit = settings.interpolation;
    const Halo& halo = evidence.search.overlap.columns;
    const auto isCoarse = halo.withGhosts(splitting.isCoarse);
    Reach reach = evidence.search.reach(fit.depth);
    reach.toWanted = edgesTo(reach.graph, isCoarse);
    const SparseRows rows = fitInterpolation(evidence.samples, reach, isCoarse, fit,
                                             {splitting.hopelessMisfit, splitting.isCoarse});
    if (splitting.hopelessMisfit > 0) {
      splitting = numberCoarsePoints(evidence.level, splitting.isCoarse, splitting.rate,
                                     settings.coarsening.leastRowsPerRank);
      splitting.isAggressive = true;  // no other coarsening leaves rows to be promoted
    }
    return {splitting, withCoarseColumns(rows, halo, splitting)};
  };
}

}  // namespace Loxos::Details
