#include "setup/Descent.hpp"

#include "setup/galerkin/CoarseLevel.hpp"

namespace Loxos::Details {

bool endsAt(const SetupSettings& settings, std::size_t l, const ScaledMatrix& level) {
  constexpr GlobalId rowsForEachRank = 32;
  const auto smallEnough =
      max<GlobalId>(settings.coarseSize,
                    min<GlobalId>(rowsForEachRank * level.comm().size(), settings.coarseSizeOnManyRanks));
  return static_cast<int>(l) + 1 >= settings.maxLevels || level.partition().size() <= smallEnough;
}

void descend(LevelMethod& method, ScaledMatrix matrix, TrafficByLevel& traffic, const LevelSink& finished) {
  for (std::size_t l = 0;; ++l) {
    const Communicator::Charge charge(matrix.comm(), traffic[l]);
    const Level level = method.coarsen(l, matrix);
    if (level.interpolation) {
      matrix = galerkinLevel(level.matrix, *level.interpolation);
      method.moveDown(level, matrix);
    }
    finished(level);
    if (!level.interpolation) {
      return;
    }
  }
}

}  // namespace Loxos::Details
