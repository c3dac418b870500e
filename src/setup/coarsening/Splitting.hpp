#pragma once

#include "hierarchy/Level.hpp"

namespace Loxos::Details {

/// Numbers the coarse points, and places them on as few ranks as leave each `leastRowsPerRank`. Collective.
Splitting numberCoarsePoints(const ScaledMatrix& level, const Array<bool>& isCoarse, double rate,
                             int leastRowsPerRank);

/// The same for a splitting to whose `isCoarse` points have been added. Collective.
Splitting renumbered(const ScaledMatrix& level, const Splitting& grown, int leastRowsPerRank);

/// The numbers that users see for the rows of the coarse level: they count the coarse points, rank by rank.
/// Collective.
std::vector<GlobalId> coarseRowIds(const Splitting& splitting);

/// True if `numCoarse` coarse points are nearly all points of the level.
bool stalls(const ScaledMatrix& level, double numCoarse);

/// False if the splitting has no coarse points, or if nearly all points are coarse.
bool isWorthALevel(const ScaledMatrix& level, const Splitting& splitting);

/// The interpolation whose `rows` have points of `halo` for their columns. Collective.
Matrix withCoarseColumns(const SparseRows& rows, const Halo& halo, const Splitting& splitting);

}  // namespace Loxos::Details
