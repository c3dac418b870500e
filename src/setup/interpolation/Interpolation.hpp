#pragma once

#include "setup/LevelData.hpp"
#include "setup/Settings.hpp"

namespace Loxos::Details {

/// Gives each fine point the coarse points and weights that fit the test vectors best.
Interpolator leastSquaresInterpolation(const SetupSettings& settings);

}  // namespace Loxos::Details
