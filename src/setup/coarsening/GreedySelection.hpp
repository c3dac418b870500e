#pragma once

#include "base/Loops.hpp"
#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// A point's state while an independent set is chosen. A positive state is the priority of the chunk
/// that has yet to decide the point.
constexpr int pointChosen = -1;
constexpr int pointRejected = 0;

/// One direction of the strength graph, with the states of its owned and ghost columns as they were
/// when the round began.
struct StrengthSide {
  SparseRows graph;
  Array<int> frozenState;
};

/// One round: each chunk greedily decides its points, except those tied to an undecided point of a
/// chunk with higher priority. As in Ruge and Stueben's colouring, the point with the most dependants goes
/// first. A point is rejected once a point that it depends on is chosen.
void selectGreedily(const Chunks& chunks, const StrengthSide& dependencies, const StrengthSide& dependants,
                    const Array<int>& state);

}  // namespace Loxos::Details
