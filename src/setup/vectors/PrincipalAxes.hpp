#pragma once

#include <vector>

#include "base/VectorBlock.hpp"
#include "distributed/Partition.hpp"

namespace Loxos::Details {

/// Rounds vectors into the first columns of `to`, after rotating them onto their principal axes, the least
/// first. A rotation changes no fit. But it gathers the few hugely amplified modes in a few vectors, so that
/// rounding those does not drown the finer modes in all. Each of `blocks` holds `width` vectors, row by row.
/// Collective.
void roundAlongPrincipalAxes(const Partition& partition, const std::vector<Array<double>>& blocks, int width,
                             const VectorBlock& to);

}  // namespace Loxos::Details
