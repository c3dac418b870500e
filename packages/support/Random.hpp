#pragma once

#include <cstdint>
#include <initializer_list>

namespace Loxos::Tools {

/// Uniform in [-1, 1), as a function of a seed, a point and an index alone. The gallery's matrices and
/// right-hand sides are defined by it, so it must stay as it is whatever the library draws its own numbers
/// from. The constants are those of SplitMix64 and of MurmurHash3's finaliser.
inline float noiseAt(int seed, long long point, int index = 0) {
  std::uint64_t key = 0;
  for (const long long part : {static_cast<long long>(seed), point}) {
    key += static_cast<std::uint64_t>(part) + 0x9e3779b97f4a7c15ULL;
    key = (key ^ (key >> 30U)) * 0xbf58476d1ce4e5b9ULL;
    key = (key ^ (key >> 27U)) * 0x94d049bb133111ebULL;
    key ^= key >> 31U;
  }
  auto bits = static_cast<std::uint32_t>(key + static_cast<std::uint64_t>(index) * 0x9e3779b9U);
  bits = (bits ^ (bits >> 16U)) * 0x85ebca6bU + static_cast<std::uint32_t>(key >> 32U);
  bits = (bits ^ (bits >> 13U)) * 0xc2b2ae35U;
  return static_cast<float>(static_cast<std::int32_t>(bits ^ (bits >> 16U))) * 0x1p-31F;
}

}  // namespace Loxos::Tools
