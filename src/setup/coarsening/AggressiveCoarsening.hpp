#pragma once

#include "setup/LevelData.hpp"
#include "setup/Settings.hpp"
#include "setup/strength/StrengthGraph.hpp"

namespace Loxos::Details {

/// The points that have no coarse point within `steps` steps. Collective.
Array<bool> outOfReach(const Matrix& graph, const Array<bool>& isCoarse, int steps);

/// Aggressive coarsening: an independent set of the coarse points that two paths of the search graph join,
/// with one within `depth` steps of every point. `strength` must be that graph. There is none if it would not
/// pay. Collective.
std::optional<Array<bool>> aggressiveCoarsePoints(const ScaledMatrix& level, const Chunks& subdomains,
                                                  const SearchGraph& search, const StrengthGraph& strength,
                                                  const Array<bool>& isCoarse, int depth);

/// Reduces `isCoarse` to aggressiveCoarsePoints(), if the other rows can still be fitted well. Returns the
/// misfit above which a row should become coarse after all, or 0 if nothing was done. Collective.
double coarsenAggressively(const LevelData& data, const StrengthGraph& strength,
                           const InterpolationSettings& fit, const Array<bool>& isCoarse);

}  // namespace Loxos::Details
