#pragma once

#include "base/Loops.hpp"
#include "base/Random.hpp"
#include "hierarchy/Level.hpp"

// A large level tries a step on a sample of its rows, to learn whether it can do with less.
namespace Loxos::Details {

/// One row in so many is in the sample.
constexpr unsigned rowsForASample = 32;

/// A smaller level is set up in under a second, and its sample would miss too much.
constexpr GlobalId leastRowsForShortcuts = 100'000;

inline bool allowsShortcuts(const ScaledMatrix& level) {
  return level.isSymmetric && level.partition().size() >= leastRowsForShortcuts;
}

/// By owned row. The sample is scattered, so that it does not fall in step with a grid.
inline Array<bool> outsideSample(const ScaledMatrix& level) {
  return tabulate<bool>("Loxos::outsideSample", level.numRows(), [first = level.partition().first()](int i) {
    return scramble(first + i) % rowsForASample != 0;
  });
}

}  // namespace Loxos::Details
