#pragma once

#include "hierarchy/Level.hpp"

namespace Loxos::Details {

/// Numbers the coarse points, and places them on as few ranks as leave each `leastRowsPerRank`. Collective.
Splitting numberCoarsePoints(const ScaledMatrix& level, const Array<bool>& isCoarse, double rate,
                             int leastRowsPerRank);

/// Whether so many coarse points are nearly all.
bool stalls(const ScaledMatrix& level, double numCoarse);

/// Not if relaxation needs no coarse points, or nearly all.
bool isWorthALevel(const ScaledMatrix& level, const Splitting& splitting);

}  // namespace Loxos::Details
