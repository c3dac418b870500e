#pragma once

#include <cstring>

#include "base/Loops.hpp"
#include "base/Random.hpp"

namespace Loxos::Details {

/// A hash of the entries' bits, as a number that a double holds exactly.
template <class T>
double hashOf(const Array<T>& values) {
  const auto sum = sumOver<std::uint64_t>("Loxos::hash", length(values), [&](int i) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &values(i), sizeof(T));
    return scramble(bits + scramble(i));
  });
  return static_cast<double>(sum >> 12U);
}

}  // namespace Loxos::Details
