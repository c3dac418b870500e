#pragma once

#include <vector>

namespace Loxos::Tools {

/// Symmetric, and without loops.
struct Graph {
  std::vector<int> offsets{0};
  std::vector<int> ends;
};

/// The part of each vertex, the same in every run. It is empty if Scotch fails, or is not there.
std::vector<int> partsByScotch(const Graph& graph, int numParts);

}  // namespace Loxos::Tools
