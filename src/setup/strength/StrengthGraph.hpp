#pragma once

#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// Who depends strongly on whom, in both directions.
struct StrengthGraph {
  explicit StrengthGraph(Matrix graph)
      : dependencies(std::move(graph)), dependants(transpose(dependencies, Content::Pattern)) {}

  Matrix dependencies;
  Matrix dependants;
};

}  // namespace Loxos::Details
