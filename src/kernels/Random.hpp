#pragma once

#include <cstdint>

#include "kernels/Arrays.hpp"

namespace Loxos::Details {

/// A 64-bit mixing function; the constants are those of SplitMix64 (Steele, Lea, Flood, Vigna).
KOKKOS_INLINE_FUNCTION std::uint64_t scramble(std::uint64_t key) {
  key += 0x9e3779b97f4a7c15ULL;
  key = (key ^ (key >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  key = (key ^ (key >> 27U)) * 0x94d049bb133111ebULL;
  return key ^ (key >> 31U);
}

/// The random numbers of one point. They depend on the seed and the id alone, not on the partition.
class PointRandom {
 public:
  KOKKOS_INLINE_FUNCTION PointRandom(int seed, GlobalId id)
      : key_(scramble(scramble(static_cast<std::uint64_t>(seed)) + static_cast<std::uint64_t>(id))) {}

  /// Uniform in [-1, 1).
  KOKKOS_INLINE_FUNCTION float operator()(int index) const {
    const auto bits = static_cast<std::uint32_t>(scramble(key_ + static_cast<std::uint64_t>(index)) >> 32U);
    return static_cast<float>(static_cast<std::int32_t>(bits)) * 0x1p-31F;
  }

 private:
  std::uint64_t key_;
};

}  // namespace Loxos::Details
