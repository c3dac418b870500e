#include "setup/Coarsen.hpp"

#include <algorithm>

#include "base/Entrywise.hpp"
#include "setup/coarsening/CompatibleRelaxation.hpp"
#include "setup/coarsening/Splitting.hpp"
#include "setup/galerkin/CoarseLevel.hpp"
#include "setup/interpolation/Interpolation.hpp"
#include "setup/vectors/Injection.hpp"

namespace Loxos::Details {
namespace {

/// The samples are freed on return, before the next level takes memory.
Level learnInterpolation(const Coarsener& coarsener, std::size_t l, const ScaledMatrix& level,
                         TestVectors& vectors) {
  const SetupSettings& settings = coarsener.settings;
  Samples samples = weighTestVectors(level, l, vectors, settings.vectors,
                                     relaxTestVectors(level, l, vectors, settings.vectors));
  const Array<float> nearNull = nearNullVector(level.A, samples);
  const SearchGraph search = searchGraph(level, nearNull, settings.strength,
                                         std::max(settings.strength.depth, settings.interpolation.depth));
  search.overlap.columns.exchange(samples.vectors);
  const Evidence evidence{l, level, samples, nearNull, search};
  const Splitting splitting = coarsener.coarsening(evidence);
  if (!isWorthALevel(level, splitting)) {
    return {level, nearNull, std::nullopt, coarsener.precision};
  }
  return {level, nearNull, coarsener.interpolator(evidence, splitting), coarsener.precision};
}

}  // namespace

Coarsener makeCoarsener(const SetupSettings& settings, const Array<bool>& startingSet,
                        TrafficByLevel& traffic) {
  return {settings, coarseningByCompatibleRelaxation(settings, startingSet),
          leastSquaresInterpolation(settings), traffic};
}

Coarsened coarsen(const Coarsener& coarsener, std::size_t l, const ScaledMatrix& level, TestVectors& vectors,
                  SpentVectors spent) {
  const Communicator::Charge charge(level.comm(), coarsener.traffic[l]);
  const Level finished = endsAt(coarsener.settings, l, level)
                             ? Level{level, {}, std::nullopt}
                             : learnInterpolation(coarsener, l, level, vectors);
  const auto& interpolation = finished.interpolation;
  const TestVectors injected =
      interpolation ? injectVectors(level.A, interpolation->splitting, vectors) : TestVectors();
  if (spent == SpentVectors::Free) {
    vectors.relaxed = vectors.eigen.vectors = {};
  }
  if (!interpolation) {
    return {finished, std::nullopt};
  }
  const ScaledMatrix coarse = galerkinLevel(level, *interpolation);
  rescaleVectors(coarse.partition(), injected,
                 quotient(atCoarsePoints(interpolation->splitting, level.scale), coarse.scale));
  return {finished, NextLevel{coarse, injected}};
}

void descend(const Coarsener& coarsener, ScaledMatrix finest, TestVectors& vectors, SpentVectors spent,
             const LevelSink& finished) {
  Coarsened step = coarsen(coarsener, 0, std::exchange(finest, {}), vectors, spent);
  finished(step.level);
  for (std::size_t l = 1; step.next; ++l) {
    NextLevel next = *std::exchange(step, {}).next;
    step = coarsen(coarsener, l, next.matrix, next.vectors, SpentVectors::Free);
    finished(step.level);
  }
}

}  // namespace Loxos::Details
