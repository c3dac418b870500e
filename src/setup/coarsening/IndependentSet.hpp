#pragma once

#include "setup/strength/StrengthGraph.hpp"

namespace Loxos::Details {

/// The ranges of rows in which threads choose points apart from each other.
Chunks selectionChunks(int numRows);

/// Adds to `isCoarse` a maximal independent set of the candidates. Interiors are swept greedily, and
/// only points at the boundaries between ranks and threads wait for further rounds. Collective.
void addIndependentSet(const StrengthGraph& graph, const Array<bool>& isCandidate,
                       const Array<bool>& isCoarse);

}  // namespace Loxos::Details
