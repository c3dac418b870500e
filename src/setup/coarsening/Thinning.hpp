#pragma once

#include "setup/Evidence.hpp"
#include "setup/Settings.hpp"
#include "setup/strength/StrengthGraph.hpp"

namespace Loxos::Details {

/// Aggressive coarsening: keeps an independent set of the coarse points that two paths of the search graph
/// join, if the other points can still be fitted well. `strength` must be that graph. Returns the misfit
/// above which a row should become coarse after all, or 0 if nothing was done. Collective.
double thinCoarsePoints(const Evidence& evidence, const StrengthGraph& strength,
                        const InterpolationSettings& fit, const Array<bool>& isCoarse);

}  // namespace Loxos::Details
