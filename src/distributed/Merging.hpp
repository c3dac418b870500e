#pragma once

#include <map>
#include <vector>

#include "distributed/Halo.hpp"

namespace Loxos::Details {

/// The points that a rank exchanges with each of its neighbours.
using NeighbourWeights = std::map<int, long long>;

/// Groups of ranks that hold at least `leastRows` each, or all rows. A group grows by the rank that is most
/// closely tied to it. Every rank is in one, and those without rows are alone.
std::vector<std::vector<int>> groupRanks(const std::vector<GlobalId>& sizes,
                                         const std::vector<NeighbourWeights>& weights, GlobalId leastRows);

/// One numbering of some points, where they are and on fewer ranks.
struct Merging {
  Partition before;
  Partition after;
};

/// Partitions `numOwned` points of each rank, and merges ranks with few points into groups of neighbours in
/// `halo`. Each group's points go to its first rank. Collective.
Merging mergeNeighbours(const Halo& halo, int numOwned, GlobalId leastRows);

}  // namespace Loxos::Details
