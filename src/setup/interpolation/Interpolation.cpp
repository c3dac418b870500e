#include "setup/interpolation/Interpolation.hpp"

#include <cmath>

#include "base/Stage.hpp"
#include "setup/coarsening/Splitting.hpp"
#include "setup/interpolation/GreedyInterpolation.hpp"
#include "setup/interpolation/LeastSquares.hpp"

namespace Loxos::Details {
namespace {

InterpolationSettings settingsOn(const ScaledMatrix& level, InterpolationSettings fit) {
  const double grown = fit.tolerance * std::pow(level.entriesOverFinest, fit.toleranceGrowth);
  fit.tolerance = larger(fit.tolerance, smaller(grown, InterpolationTuning::poorMisfit));
  return fit;
}

}  // namespace

Interpolator leastSquaresInterpolation(const SetupSettings& settings) {
  return [=](const Evidence& evidence, Splitting splitting) -> Interpolation {
    const Stage stage("interpolation");
    const InterpolationSettings fit = settingsOn(evidence.level, settings.interpolation);
    const Halo& halo = evidence.search.overlap.columns;
    const auto isCoarse = halo.withGhosts(splitting.isCoarse);
    Reach reach = evidence.search.reach(fit.depth);
    reach.toWanted = edgesTo(reach.graph, isCoarse);
    const SparseRows rows = fit.search == Search::Greedy
                                ? fitGreedily(evidence.samples, reach, isCoarse, fit).P
                                : fitInterpolation(evidence.samples, reach, isCoarse, fit,
                                                   {splitting.hopelessMisfit, splitting.isCoarse});
    if (splitting.hopelessMisfit > 0) {
      splitting = numberCoarsePoints(evidence.level, splitting.isCoarse, splitting.rate,
                                     settings.coarsening.leastRowsPerRank);
    }
    return {splitting, withCoarseColumns(rows, halo, splitting)};
  };
}

}  // namespace Loxos::Details
