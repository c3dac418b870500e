#include "setup/interpolation/Interpolation.hpp"

#include "base/Stage.hpp"
#include "setup/interpolation/GreedyInterpolation.hpp"
#include "setup/interpolation/LeastSquares.hpp"

namespace Loxos::Details {
namespace {

Matrix fitToSamples(const Samples& samples, const SearchGraph& search, const Splitting& splitting,
                    const InterpolationSettings& settings) {
  const Stage stage("interpolation");
  const Halo& halo = search.overlap.columns;
  const auto points = splitting.coarsePoints;
  const GlobalId first = splitting.whereChosen.first();
  const auto coarseIds = filled<GlobalId>("Loxos::Interpolate::coarseIds", halo.size(), -1);
  forEach("Loxos::Interpolate::number", length(points), [=](int k) { coarseIds(points(k)) = first + k; });
  halo.exchange(coarseIds);
  const auto isCoarse =
      tabulate<bool>("Loxos::Interpolate::isCoarse", halo.size(), [=](int i) { return coarseIds(i) >= 0; });
  return withGlobalColumns(halo.partition(), splitting.coarsePartition,
                           settings.search == Search::Greedy
                               ? fitGreedily(samples, search.reach(settings.depth), isCoarse, settings).P
                               : fitInterpolation(samples, search.reach(settings.depth), isCoarse, settings),
                           coarseIds);
}

}  // namespace

Interpolator leastSquaresInterpolation(const InterpolationSettings& settings) {
  return [=](const Evidence& evidence, const Splitting& splitting) {
    return fitToSamples(evidence.samples, evidence.search, splitting, settings);
  };
}

}  // namespace Loxos::Details
