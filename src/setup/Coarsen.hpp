#pragma once

#include "setup/Evidence.hpp"
#include "setup/Settings.hpp"
#include "setup/vectors/TestVectors.hpp"

namespace Loxos::Details {

/// How levels are built.
struct Coarsener {
  const SetupSettings& settings;
  Coarsening coarsening;
  Interpolator interpolator;
  TrafficByLevel& traffic;
  Precision precision = Precision::Single;  ///< of the cycle
};

/// True if level l is to be the last.
inline bool endsAt(const SetupSettings& settings, std::size_t l, const ScaledMatrix& level) {
  constexpr GlobalId rowsForEachRank = 32;
  const auto smallEnough = larger<GlobalId>(
      settings.coarseSize,
      smaller<GlobalId>(rowsForEachRank * level.comm().size(), settings.coarseSizeOnManyRanks));
  return static_cast<int>(l) + 1 >= settings.maxLevels || level.partition().size() <= smallEnough;
}

/// Compatible relaxation and least squares. `startingSet` may be empty.
Coarsener makeCoarsener(const SetupSettings& settings, const Array<bool>& startingSet,
                        TrafficByLevel& traffic);

struct NextLevel {
  ScaledMatrix matrix;
  TestVectors vectors;
};

struct Coarsened {
  Level level;
  std::optional<NextLevel> next;  ///< none if relaxation alone is fast enough, or if coarsening stalls
};

/// Freed vectors leave their memory to the coarse matrix.
enum class SpentVectors { Keep, Free };

/// Relaxes the test vectors of level l, chooses its coarse points, fits P, and forms the next level.
/// Collective.
Coarsened coarsen(const Coarsener& coarsener, std::size_t l, const ScaledMatrix& level, TestVectors& vectors,
                  SpentVectors spent);

/// One pass down, which holds no level for longer than it must. The caller should keep no copy of `finest`.
/// `spent` is for its vectors. Collective.
void descend(const Coarsener& coarsener, ScaledMatrix finest, TestVectors& vectors, SpentVectors spent,
             const LevelSink& finished);

}  // namespace Loxos::Details
