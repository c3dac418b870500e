#pragma once

#include "setup/interpolation/Settings.hpp"
#include "setup/strength/Strength.hpp"

namespace Loxos::Details {

/// How a sample of the fine rows fares in a greedy fit. A misfit is the functional over the row's squared
/// residuals.
struct TrialFit {
  double points = 0;       ///< that the mean row takes
  double usualMisfit = 0;  ///< the geometric mean
  bool isPoor = false;     ///< so many rows fit poorly that they would set the cycle's rate
};

/// The samples must hold the ghosts of `search`. Collective.
TrialFit trialFit(const ScaledMatrix& level, const Samples& samples, const SearchGraph& search,
                  const Array<bool>& isCoarse, const InterpolationSettings& settings);

}  // namespace Loxos::Details
