#include "driver/Scotch.hpp"

namespace Loxos::Tools {

std::vector<int> partsByScotch(const Graph& /*graph*/, int /*numParts*/) {
  return {};
}

}  // namespace Loxos::Tools
