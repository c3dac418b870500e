#include "setup/coarsening/CompatibleRelaxation.hpp"

#include <cmath>

#include "base/Stage.hpp"
#include "setup/coarsening/CompatibleSweep.hpp"
#include "setup/coarsening/IndependentSet.hpp"
#include "setup/coarsening/Splitting.hpp"

namespace Loxos::Details {
namespace {

struct SlowError {
  Array<double> u;
  double rate;
};

/// Relaxes Au = 0 with the coarse points held at zero. The start has unit entries with the signs of
/// smooth error: a few sweeps on noise look fast on any grid.
SlowError relaxCompatibly(const Evidence& evidence, const Array<bool>& isCoarse,
                          const CoarseningSettings& settings, bool hasNoCoarsePoints) {
  const ScaledMatrix& level = evidence.level;
  const int numRows = level.numRows();
  const auto nearNull = evidence.nearNull;
  const auto finePoints =
      select("Loxos::Coarsen::finePoints", numRows, [=](int i) { return !isCoarse(i) && nearNull(i) != 0; });
  const auto u = zeros<double>("Loxos::Coarsen::error", level.A.columns.size());
  forEach("Loxos::Coarsen::start", length(finePoints),
          [=](int k) { u(finePoints(k)) = nearNull(finePoints(k)) < 0 ? -1 : 1; });

  // Across a cut a sweep is only Jacobi, and two of those make one of Gauss-Seidel. The coloured smoother
  // loses little there, so it needs no further coarse points along the cuts. The natural one does.
  const bool hasCuts = level.partition().numActiveRanks() > 1 || Chunks(length(finePoints)).count() > 1;
  const bool bridgesCuts = hasCuts && settings.smootherBridgesCuts;
  Array<int> pointsAtCuts;

  const bool byMean = settings.estimate == RateEstimate::Mean;
  const auto norm = [&] {
    return byMean ? std::sqrt(dot(level.partition(), u, u)) : largestMagnitude(level.partition(), u);
  };
  const int counted = byMean ? settings.sweeps : 1;
  double before = 0;
  for (int remaining = settings.sweeps; remaining > 0; --remaining) {
    before = remaining == counted ? norm() : before;
    level.A.columns.exchange(u);
    gaussSeidelSweep(level.A.rows, finePoints, u);
    // With no coarse points the first sweep mostly leaves the error untouched, and more would add nothing.
    if (hasNoCoarsePoints && !byMean && remaining == settings.sweeps) {
      if (const double left = norm(); left >= CoarseningTuning::stagnantSweep) {
        return {u, left};
      }
    }
    if (bridgesCuts) {
      pointsAtCuts = remaining == settings.sweeps ? rowsAtCuts(level.A.rows, finePoints) : pointsAtCuts;
      level.A.columns.exchange(u);
      gaussSeidelSweep(level.A.rows, pointsAtCuts, u);
    }
  }
  const double after = norm();
  return {u, before > 0 ? std::pow(after / before, 1.0 / counted) : 0.0};
}

/// The points with sigma_i = |u_i| / max |u| above 1 - rate.
Array<bool> slowPoints(const ScaledMatrix& level, const SlowError& error, const Array<bool>& isCoarse) {
  const auto u = error.u;
  const double cut =
      larger(1 - error.rate, CoarseningTuning::leastCandidateError) * largestMagnitude(level.partition(), u);
  return tabulate<bool>("Loxos::Coarsen::candidates", level.numRows(),
                        [=](int i) { return !isCoarse(i) && std::fabs(u(i)) > cut; });
}

/// Grows `isCoarse`, and returns the last rate measured.
double addPointsWhileSlow(const Evidence& evidence, const StrengthGraph& strength,
                          const CoarseningSettings& settings, const Array<bool>& isCoarse) {
  const Stage stage("compatible relaxation");
  const ScaledMatrix& level = evidence.level;
  const int firstCoarse =
      findFirst("Loxos::Coarsen::findCoarse", level.numRows(), [=](int i) { return isCoarse(i); });
  SlowError error = relaxCompatibly(evidence, isCoarse, settings, !level.comm().any(firstCoarse >= 0));
  for (int added = 1; error.rate > settings.targetRate; ++added) {
    addIndependentSet(strength, slowPoints(level, error, isCoarse), isCoarse);
    if (added == settings.maxStages) {
      break;
    }
    error = relaxCompatibly(evidence, isCoarse, settings, false);
  }
  return error.rate;
}

}  // namespace

Coarsening coarseningByCompatibleRelaxation(const StrengthSettings& strength,
                                            const CoarseningSettings& settings,
                                            const Array<bool>& startingSet) {
  return [=](const Evidence& evidence) {
    const bool hasStart = evidence.index == 0 && startingSet.size() > 0;
    const StrengthGraph graph = strengthByAlgebraicDistance(evidence.samples, evidence.search, strength);
    const auto split = [&](int maxStages) {
      const auto isCoarse = tabulate<bool>("Loxos::isCoarse", evidence.level.numRows(), [&](int i) {
        return evidence.search.isDense(i) || (hasStart && startingSet(i));
      });
      CoarseningSettings staged = settings;
      staged.maxStages = maxStages;
      const double rate = addPointsWhileSlow(evidence, graph, staged, isCoarse);
      return numberCoarsePoints(evidence.level, isCoarse, rate, settings.leastRowsPerRank);
    };
    const Splitting splitting = split(settings.maxStages);
    // If the later stages take nearly every point of the finest level, there would be no multigrid at all.
    const bool stalls = splitting.coarsePartition.size() > 0 && !isWorthALevel(evidence.level, splitting);
    return stalls && evidence.index == 0 && settings.maxStages > 1 ? split(1) : splitting;
  };
}

}  // namespace Loxos::Details
