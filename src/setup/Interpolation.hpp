#pragma once

#include "setup/Strength.hpp"

// All of these are collective.
namespace Loxos::Details {

/// Numbers the coarse points, and places them on as few ranks as leave each `leastRowsPerRank`.
Splitting numberCoarsePoints(const Level& level, const Array<bool>& isCoarse, double rate,
                             int leastRowsPerRank);

/// P by least squares. The samples must hold the ghosts of `search`.
Matrix leastSquaresInterpolation(const Samples& samples, const SearchGraph& search,
                                 const Splitting& splitting, const InterpolationSettings& settings);

}  // namespace Loxos::Details
