#pragma once

#include <cstdint>

namespace Loxos::Tools {

/// SplitMix64's mixing function.
inline std::uint64_t scramble(std::uint64_t key) {
  key += 0x9e3779b97f4a7c15ULL;
  key = (key ^ (key >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  key = (key ^ (key >> 27U)) * 0x94d049bb133111ebULL;
  return key ^ (key >> 31U);
}

/// Uniform in [-1, 1), as a function of a seed, a point and an index alone. The gallery's matrices and
/// right-hand sides are defined by it, so it must stay as it is whatever the library draws its own numbers
/// from. The constants are those of MurmurHash3's finaliser.
inline float noiseAt(int seed, long long point, int index = 0) {
  const std::uint64_t key =
      scramble(scramble(static_cast<std::uint64_t>(seed)) + static_cast<std::uint64_t>(point));
  auto bits = static_cast<std::uint32_t>(key + static_cast<std::uint64_t>(index) * 0x9e3779b9U);
  bits = (bits ^ (bits >> 16U)) * 0x85ebca6bU + static_cast<std::uint32_t>(key >> 32U);
  bits = (bits ^ (bits >> 13U)) * 0xc2b2ae35U;
  return static_cast<float>(static_cast<std::int32_t>(bits ^ (bits >> 16U))) * 0x1p-31F;
}

}  // namespace Loxos::Tools
