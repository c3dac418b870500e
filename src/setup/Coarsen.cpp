#include "setup/Coarsen.hpp"

#include <algorithm>

#include "base/Entrywise.hpp"
#include "setup/coarsening/CompatibleRelaxation.hpp"
#include "setup/coarsening/Splitting.hpp"
#include "setup/galerkin/CoarseLevel.hpp"
#include "setup/interpolation/Interpolation.hpp"
#include "setup/vectors/Injection.hpp"

namespace Loxos::Details {

Level learnLevel(const Coarsener& coarsener, std::size_t l, const ScaledMatrix& level, TestVectors& vectors) {
  const SetupSettings& settings = coarsener.settings;
  if (endsAt(settings, l, level)) {
    return {level, {}, std::nullopt};
  }
  WeightedVectors samples = weighTestVectors(level, l, vectors, settings.vectors,
                                             relaxTestVectors(level, l, vectors, settings.vectors));
  const Array<float> nearNull = nearNullVector(level.A, samples);
  const SearchGraph search = searchGraph(level, nearNull, settings.strength,
                                         std::max(settings.strength.depth, settings.interpolation.depth));
  search.overlap.columns.exchange(samples.vectors);
  const LevelData data{l, level, samples, nearNull, search, planCoarsening(settings, l, level)};
  const Splitting splitting = coarsener.coarsening(data);
  if (!isWorthALevel(level, splitting)) {
    return {level, nearNull, std::nullopt, coarsener.precision};
  }
  return {level, nearNull, coarsener.interpolator(data, splitting), coarsener.precision};
}

Coarsener makeCoarsener(const SetupSettings& settings, const Array<bool>& startingSet,
                        TrafficByLevel& traffic) {
  return {settings, coarseningByCompatibleRelaxation(settings, startingSet),
          leastSquaresInterpolation(settings), traffic};
}

void rescaleInjected(const Level& fine, const ScaledMatrix& coarse, const TestVectors& injected) {
  rescaleVectors(coarse.partition(), injected,
                 quotient(atCoarsePoints(fine.interpolation->splitting, fine.matrix.scale), coarse.scale));
}

Level LearnedLevels::coarsen(std::size_t l, const ScaledMatrix& matrix) {
  Level level = learnLevel(coarsener_, l, matrix, vectors_);
  vectors_ =
      level.interpolation ? injectVectors(matrix.A, level.interpolation->splitting, vectors_) : TestVectors();
  return level;
}

void LearnedLevels::moveDown(const Level& fine, const ScaledMatrix& coarse) {
  rescaleInjected(fine, coarse, vectors_);
}

}  // namespace Loxos::Details
