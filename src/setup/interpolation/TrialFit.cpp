#include "setup/interpolation/TrialFit.hpp"

#include <cmath>

#include "setup/Sampling.hpp"
#include "setup/interpolation/GreedyInterpolation.hpp"

namespace Loxos::Details {

TrialFit trialFit(const ScaledMatrix& level, const Samples& samples, const SearchGraph& search,
                  const Array<bool>& isCoarse, const InterpolationSettings& settings) {
  const GreedyRows fits =
      fitGreedily(samples, search.reach(settings.depth), search.overlap.columns.withGhosts(isCoarse),
                  settings, outsideSample(level));
  const auto fitted =
      select("Loxos::Trial::fitted", level.numRows(), [&](int i) { return fits.misfit(i) > 0; });
  const auto sumOf = [&](const auto& term) {
    return sumOver<double>("Loxos::Trial::sum", length(fitted), [&](int k) { return term(fitted(k)); });
  };
  const std::vector<double> sums = level.comm().sum(
      std::vector{1.0 * length(fitted), sumOf([&](int i) { return fits.P.rowSize(i); }),
                  sumOf([&](int i) { return std::log(fits.misfit(i)); }),
                  sumOf([&](int i) { return fits.misfit(i) > InterpolationTuning::poorMisfit; })});
  if (sums[0] == 0) {
    return {};
  }
  return {sums[1] / sums[0], std::exp(sums[2] / sums[0]),
          sums[3] >= InterpolationTuning::mostPoorFits * sums[0]};
}

}  // namespace Loxos::Details
