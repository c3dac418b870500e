#pragma once

#include <cstdint>

namespace Loxos::Details {

/// A 64-bit mixing function; the constants are those of SplitMix64 (Steele, Lea, Flood, Vigna).
inline std::uint64_t scramble(std::uint64_t key) {
  key += 0x9e3779b97f4a7c15ULL;
  key = (key ^ (key >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  key = (key ^ (key >> 27U)) * 0x94d049bb133111ebULL;
  return key ^ (key >> 31U);
}

/// The random numbers of one point. They depend on the seed and the id alone, not on the partition. The
/// gallery's matrices are defined by them, so they must not change.
class PointRandom {
 public:
  PointRandom(int seed, long long id)
      : key_(scramble(scramble(static_cast<std::uint64_t>(seed)) + static_cast<std::uint64_t>(id))) {}

  /// Uniform in [-1, 1).
  float operator()(int index) const {
    // 32-bit steps, with the constants of MurmurHash3's finaliser, so that a pack is drawn at once.
    std::uint32_t bits = static_cast<std::uint32_t>(key_) + static_cast<std::uint32_t>(index) * 0x9e3779b9U;
    bits = (bits ^ (bits >> 16U)) * 0x85ebca6bU + static_cast<std::uint32_t>(key_ >> 32U);
    bits = (bits ^ (bits >> 13U)) * 0xc2b2ae35U;
    bits ^= bits >> 16U;
    return static_cast<float>(static_cast<std::int32_t>(bits)) * 0x1p-31F;
  }

 private:
  std::uint64_t key_;
};

}  // namespace Loxos::Details
