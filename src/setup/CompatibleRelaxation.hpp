#pragma once

#include "parallel/IndependentSet.hpp"
#include "parameters/Settings.hpp"
#include "setup/Level.hpp"

namespace Loxos::Details {

/// Algorithm 1 of the paper. Grows `isCoarse` from the starting set that it holds until relaxation on the
/// other points is fast, and returns the last rate measured. Collective.
double coarsenByCompatibleRelaxation(const Level& level, const StrengthGraph& strength,
                                     const Settings& settings, const Array<bool>& isCoarse);

}  // namespace Loxos::Details
