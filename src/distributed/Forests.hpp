#pragma once

#include <unordered_map>

#include "distributed/Partition.hpp"

namespace Loxos::Details {

/// How the values at the two ends of a link are related.
enum class Relation {
  Difference,  ///< value(from) = value(to) + step. Of several links between two trees, any one counts.
  Sign         ///< value(from) = value(to) sign(step). The steps of several links are votes, and add up.
};

/// A coupling between two trees, which are named by the ids of their roots.
struct Link {
  GlobalId from;
  GlobalId to;
  double step;
};

/// Joins the ranks' trees along the links, which any rank may hold. Returns, for each root of this rank
/// that is not the least of its component, the link to that one.
///
/// Trees hook on to their least neighbour, and then jump along their pointers, after Shiloach and Vishkin. So
/// the rounds are bounded by a power of the logarithm of the number of trees, whatever the graph's diameter
/// and numbering. Collective.
std::unordered_map<GlobalId, Link> joinTrees(const Partition& partition, std::vector<Link> links,
                                             Relation relation);

}  // namespace Loxos::Details
