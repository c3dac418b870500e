#pragma once

#include "setup/Descent.hpp"
#include "setup/LevelData.hpp"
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

/// Compatible relaxation and least squares. `startingSet` may be empty.
Coarsener makeCoarsener(const SetupSettings& settings, const Array<bool>& startingSet,
                        TrafficByLevel& traffic);

/// The paper's method: it relaxes the test vectors of a level, chooses the coarse points, and fits P. The
/// level gets none if relaxation alone is fast enough, or if the coarsening stalls.
class LearnedLevels : public LevelMethod {
 public:
  /// `vectors` are those of the first level that it is to coarsen.
  LearnedLevels(const Coarsener& coarsener, TestVectors vectors)
      : coarsener_(coarsener), vectors_(std::move(vectors)) {}

  Level coarsen(std::size_t l, const ScaledMatrix& matrix) override;
  void moveDown(const Level& fine, const ScaledMatrix& coarse) override;

 private:
  const Coarsener& coarsener_;
  TestVectors vectors_;
};

/// Coarsens one level as LearnedLevels does, with test vectors that the caller keeps. Collective.
Level learnLevel(const Coarsener& coarsener, std::size_t l, const ScaledMatrix& level, TestVectors& vectors);

/// Brings vectors that were injected from `fine` to the scaling of the next level. Collective.
void rescaleInjected(const Level& fine, const ScaledMatrix& coarse, const TestVectors& injected);

}  // namespace Loxos::Details
