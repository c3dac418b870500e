#pragma once

#include "setup/Evidence.hpp"
#include "setup/Settings.hpp"

namespace Loxos::Details {

/// Fits every fine point on trial, and adds to `isCoarse` those whose misfit is too large and worse than that
/// of their neighbours. These then gain a point to interpolate from. Collective.
void addPointsThatFitBadly(const Evidence& evidence, const SetupSettings& settings,
                           const Array<bool>& isCoarse);

}  // namespace Loxos::Details
