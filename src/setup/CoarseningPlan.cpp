#include "setup/CoarseningPlan.hpp"

#include <cmath>

namespace Loxos::Details {

CoarseningPlan planCoarsening(const SetupSettings& settings, std::size_t l, const ScaledMatrix& level) {
  const bool isLarge = level.partition().size() >= leastRowsForShortcuts;

  // With long rows, walks of two steps cost as much as the test vectors, and more memory.
  const bool mayBeClassical = l == 0 && isLarge && !level.hasLongRows();

  // Aggressive coarsening shortens the setup and lengthens the solve, and saves little below the finest
  // level.
  const bool mayBeAggressive =
      l == 0 && settings.coarsening.isAggressive && settings.coarsening.servesOneSolve;
  const bool samplesDistances = mayBeAggressive && isLarge && level.isSymmetric &&
                                settings.strength.isSampled && settings.strength.depth == 1 &&
                                settings.interpolation.depth >= 2;

  // With short rows each interface between two threads costs iterations, so a rank has only few.
  const Chunks ofAllThreads(level.numRows());
  const int mostSubdomains =
      level.numRows() < leastRowsForShortcuts
          ? 1
          : max(1, static_cast<int>(std::sqrt(level.numRows()) / CoarseningTuning::leastLinesOfSubdomain));
  return {mayBeClassical, mayBeAggressive, samplesDistances,
          level.hasLongRows() ? ofAllThreads
                              : Chunks(level.numRows(), min(ofAllThreads.count(), mostSubdomains))};
}

}  // namespace Loxos::Details
