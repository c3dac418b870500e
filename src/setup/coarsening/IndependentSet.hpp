#pragma once

#include "hierarchy/Level.hpp"
#include "setup/strength/StrengthGraph.hpp"

namespace Loxos::Details {

/// Adds to `isCoarse` a maximal independent set of the candidates. Interiors are swept greedily, and
/// only points at the boundaries between ranks and threads wait for further rounds. Collective.
void addIndependentSet(const Chunks& chunks, const StrengthGraph& graph, const Array<bool>& isCandidate,
                       const Array<bool>& isCoarse);

}  // namespace Loxos::Details
