#include "base/Arrays.hpp"

#include <cstring>

namespace Loxos::Details {

void copyBytes(void* to, const void* from, std::size_t bytes) {
  forPieces("Loxos::copy", bytes, [=](std::size_t begin, std::size_t end) {
    std::memcpy(static_cast<char*>(to) + begin, static_cast<const char*>(from) + begin, end - begin);
  });
}

}  // namespace Loxos::Details
