#pragma once

#include "setup/LevelData.hpp"
#include "setup/Settings.hpp"

namespace Loxos::Details {

/// Algorithm 1 of the paper: adds independent sets of the strength graph until relaxation on the other points
/// is fast. `startingSet` is for the finest level, and may be empty.
Coarsening coarseningByCompatibleRelaxation(const SetupSettings& settings, const Array<bool>& startingSet);

}  // namespace Loxos::Details
