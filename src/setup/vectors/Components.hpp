#pragma once

#include <vector>

#include "distributed/Partition.hpp"

namespace Loxos::Details {

/// For a system whose unknowns are stored node by node: a vector for each equation that is one in its rows,
/// and zero elsewhere. Throws Loxos::Error on all ranks if one holds part of a node. Collective.
std::vector<Array<double>> constantsOfEachEquation(const Partition& partition, int numEquations);

}  // namespace Loxos::Details
