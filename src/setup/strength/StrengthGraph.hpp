#pragma once

#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// Who depends strongly on whom, in both directions.
struct StrengthGraph {
  /// Its edges span at most `depth` of the matrix's, whose ghosts its halo includes.
  StrengthGraph(Matrix graph, int depth)
      : dependencies(std::move(graph)),
        dependants(depth == 1 ? reversed(dependencies) : transpose(dependencies, Content::Pattern)) {}

  Matrix dependencies;
  Matrix dependants;
};

}  // namespace Loxos::Details
