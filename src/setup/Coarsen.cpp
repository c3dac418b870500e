#include "setup/Coarsen.hpp"

#include <algorithm>

#include "setup/CoarseLevel.hpp"
#include "setup/CompatibleRelaxation.hpp"
#include "setup/Interpolation.hpp"
#include "setup/TestVectors.hpp"

namespace Loxos::Details {
namespace {

Splitting chooseCoarsePoints(const Level& level, const Samples& samples, const SearchGraph& search,
                             const Array<bool>& startingSet, const Settings& settings) {
  const auto isDense = search.isDense;
  const auto isCoarse = tabulate<bool>(
      "Loxos::isCoarse", level.numRows(),
      KOKKOS_LAMBDA(int i) { return isDense(i) || (startingSet.size() > 0 && startingSet(i)); });
  const StrengthGraph strength = strengthByAlgebraicDistance(samples, search, settings.strength);
  const double rate = coarsenByCompatibleRelaxation(level, strength, settings, isCoarse);
  return numberCoarsePoints(level, isCoarse, rate, settings.levels.leastRowsPerRank);
}

bool isWorthALevel(const Level& level, const Splitting& splitting) {
  constexpr double stalled = 0.9;
  const auto numCoarse = static_cast<double>(splitting.coarsePartition.size());
  return numCoarse > 0 && numCoarse <= stalled * static_cast<double>(level.partition().size());
}

/// Sets the level's splitting and P. The samples are freed on return, before the next level takes memory.
bool learnInterpolation(Level& level, int sweeps, const CoarsePointHints& hints, const Settings& settings) {
  const VectorBlock spare = relaxTestVectors(level.A, level.vectors, settings.vectors.relaxation, sweeps);
  Samples samples = weighTestVectors(level, settings.vectors.anchor, spare);
  const SearchGraph search = searchGraph(level, settings.strength.couplings,
                                         std::max(settings.strength.depth, settings.interpolation.depth));
  search.overlap.columns.exchange(samples.vectors);
  const Splitting splitting = hints.fixed != nullptr
                                  ? *hints.fixed
                                  : chooseCoarsePoints(level, samples, search, hints.startingSet, settings);
  if (!isWorthALevel(level, splitting)) {
    return false;
  }
  level.splitting = splitting;
  level.P = leastSquaresInterpolation(samples, search, splitting, settings.interpolation);
  return true;
}

}  // namespace

std::optional<Level> coarsen(Level& level, int sweeps, const CoarsePointHints& hints,
                             const Settings& settings, bool keepsVectors) {
  if (!learnInterpolation(level, sweeps, hints, settings)) {
    return std::nullopt;
  }
  const VectorBlock vectors = injectVectors(level, level.vectors);
  const VectorBlock eigenvectors = injectVectors(level, level.eigen.vectors);
  if (!keepsVectors) {
    level.vectors = {};  // the coarse matrix takes their memory
  }
  Level coarse = galerkinLevel(level);
  coarse.vectors = inCoarseScaling(level, coarse, vectors);
  coarse.eigen = {inCoarseScaling(level, coarse, eigenvectors), level.eigen.values};
  return coarse;
}

}  // namespace Loxos::Details
