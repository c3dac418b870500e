#pragma once

#include "setup/interpolation/Settings.hpp"
#include "setup/strength/Neighbourhood.hpp"
#include "setup/vectors/Samples.hpp"

namespace Loxos::Details {

/// The rows of P, with fine points for columns. A coarse point has a unit row; any other has the best
/// fit from the coarse points within reach, or an empty row if there are none.
SparseRows fitInterpolation(const Samples& samples, const Reach& reach, const Array<bool>& isCoarse,
                            const InterpolationSettings& settings);

}  // namespace Loxos::Details
