#pragma once

#include <cstdio>
#include <cstdlib>

namespace Loxos::Details {

#ifdef NDEBUG
constexpr bool checksBounds = false;
#else
constexpr bool checksBounds = true;
#endif

/// For raw pointers in kernels, which cannot throw. It costs nothing in a release build.
inline void checkBounds(bool holds, const char* violation) {
  if (checksBounds && !holds) {
    static_cast<void>(std::fprintf(stderr, "Loxos: internal error: %s.\n", violation));
    std::abort();
  }
}

}  // namespace Loxos::Details
