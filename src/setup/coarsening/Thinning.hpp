#pragma once

#include "setup/Evidence.hpp"
#include "setup/Settings.hpp"
#include "setup/strength/StrengthGraph.hpp"

namespace Loxos::Details {

/// The points from which no coarse one is within so many steps. Collective.
Array<bool> outOfReach(const Matrix& graph, const Array<bool>& isCoarse, int steps);

/// Aggressive coarsening: an independent set of the coarse points that two paths of the search graph join,
/// with one within `depth` steps of every point. `strength` must be that graph. There is none if it would not
/// pay. Collective.
std::optional<Array<bool>> thinnedPoints(const ScaledMatrix& level, const SearchGraph& search,
                                         const StrengthGraph& strength, const Array<bool>& isCoarse,
                                         int depth);

/// Keeps only those points, if the others can still be fitted well. Returns the misfit above which a row
/// should become coarse after all, or 0 if nothing was done. Collective.
double thinCoarsePoints(const Evidence& evidence, const StrengthGraph& strength,
                        const InterpolationSettings& fit, const Array<bool>& isCoarse);

}  // namespace Loxos::Details
