#pragma once

#include "krylov/LinearSystem.hpp"
#include "setup/Descent.hpp"
#include "setup/rich/Settings.hpp"
#include "setup/vectors/TestVectors.hpp"

namespace Loxos::Details {

/// The work of a rich setup and its solves, in bytes of memory traffic on all ranks. Collective.
double richCost(const Matrix& A, double solves, const KernelSettings& kernels);

/// What a rich setup needs of the levels before it, so that these can be freed.
struct RichStart {
  VectorBlock vectors;
  Array<float> nearNull;
};

/// The vectors that `system` finds, and the user's. Throws SetupFailure if rich levels would not fit in
/// memory. Collective.
VectorBlock startingVectors(const LinearSystem& system, const ScaledMatrix& finest,
                            const std::vector<Array<double>>& userVectors, const RowIds& ids,
                            const TestVectorSettings& settings);

/// Builds levels whose coarse points and interpolation both come from the misfit to very smooth vectors. All
/// methods are collective.
class RichSetup : private LevelMethod {
 public:
  /// Completes the test vectors and coarsens the finest level. `startingSet` may be empty.
  RichSetup(const SetupSettings& settings, const ScaledMatrix& finest, RichStart start, const RowIds& ids,
            const Array<bool>& startingSet);

  /// The share of the finest level's rows that are coarse.
  double keptShare() const { return keptShare_; }
  /// True if the finest level keeps so many rows that multigrid is unlikely to work.
  bool stalls() const { return keptShare_ > RichTuning::stalledShare; }

  /// Forms the coarse levels, and hands all levels on. Returns the test vectors of the finest.
  TestVectors buildLevels(TrafficByLevel& traffic, const LevelSink& finished);

 private:
  Level coarsen(std::size_t l, const ScaledMatrix& matrix) override;
  void moveDown(const Level& fine, const ScaledMatrix& coarse) override;
  /// The test vectors of the finest level that its smoother finds alone.
  VectorBlock smoothVectors(const RowIds& ids);
  /// Gives the present level its interpolation, unless it is to be the last.
  void fitInterpolation(std::size_t l, const Array<bool>& startingSet);

  SetupSettings settings_;
  double largestMisfit_;
  Level level_;          ///< the present one
  TestVectors vectors_;  ///< of that level
  double keptShare_ = 0;
};

}  // namespace Loxos::Details
