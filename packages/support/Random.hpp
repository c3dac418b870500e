#pragma once

#include "base/Random.hpp"

namespace Loxos::Tools {

using Details::scramble;

/// Uniform in [-1, 1), as a function of a seed, a point and an index alone.
inline float noiseAt(int seed, long long point, int index = 0) {
  return Details::PointRandom(seed, point)(index);
}

}  // namespace Loxos::Tools
