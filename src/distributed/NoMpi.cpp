#include "distributed/Network.hpp"

namespace Loxos::Details {

std::optional<int> fortranHandleOfThisProcess() {
  return 0;  // a sequential library takes any handle
}

}  // namespace Loxos::Details
