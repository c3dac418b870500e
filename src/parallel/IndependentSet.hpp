#pragma once

#include "parallel/Matrix.hpp"

namespace Loxos::Details {

/// Who depends strongly on whom, in both directions.
struct StrengthGraph {
  explicit StrengthGraph(Matrix graph)
      : dependencies(std::move(graph)), dependants(transpose(dependencies, Content::Pattern)) {}

  Matrix dependencies;
  Matrix dependants;
};

/// Adds to `isCoarse` a maximal independent set of the candidates. Interiors are swept greedily, and
/// only points at the boundaries between ranks and threads wait for further rounds. Collective.
void addIndependentSet(const StrengthGraph& graph, const Array<bool>& isCandidate,
                       const Array<bool>& isCoarse);

}  // namespace Loxos::Details
