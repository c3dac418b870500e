#pragma once

#include "setup/interpolation/Settings.hpp"
#include "setup/strength/Neighbourhood.hpp"
#include "setup/vectors/Samples.hpp"

namespace Loxos::Details {

struct GreedyRows {
  SparseRows P;         ///< as fitInterpolation() gives it
  Array<float> misfit;  ///< by row: the functional over the squared residuals; 0 at a coarse point
};

/// Each fine row takes points until its misfit is within the tolerance, it has the caliber, or a further
/// point gains too little. Rows that are settled are not fitted, and are left empty.
GreedyRows fitGreedily(const Samples& samples, const Reach& reach, const Array<bool>& isCoarse,
                       const InterpolationSettings& settings, const Array<bool>& isSettled = {});

}  // namespace Loxos::Details
