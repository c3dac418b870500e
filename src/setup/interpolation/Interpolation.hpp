#pragma once

#include "setup/Evidence.hpp"
#include "setup/interpolation/Settings.hpp"

namespace Loxos::Details {

/// Gives each fine point the coarse points and weights that fit the test vectors best.
Interpolator leastSquaresInterpolation(const InterpolationSettings& settings);

}  // namespace Loxos::Details
