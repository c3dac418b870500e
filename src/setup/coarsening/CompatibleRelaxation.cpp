#include "setup/coarsening/CompatibleRelaxation.hpp"

#include <cmath>

#include "base/Stage.hpp"
#include "setup/coarsening/CompatibleSweep.hpp"
#include "setup/coarsening/IndependentSet.hpp"
#include "setup/coarsening/Promotion.hpp"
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

double countOf(const ScaledMatrix& level, const Array<bool>& isCoarse) {
  return level.comm().sum(
      sumOver<int>("Loxos::Coarsen::count", level.numRows(), [=](int i) { return isCoarse(i); }));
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
    const auto grown = copyOf(isCoarse);
    addIndependentSet(strength, slowPoints(level, error, isCoarse), grown);
    // Slow relaxation on the remaining points is a lesser evil than no coarse level at all.
    if (added > 1 && stalls(level, countOf(level, grown))) {
      break;
    }
    copyInto(isCoarse, grown);
    if (added == settings.maxStages) {
      break;
    }
    error = relaxCompatibly(evidence, isCoarse, settings, false);
  }
  return error.rate;
}

}  // namespace

Coarsening coarseningByCompatibleRelaxation(const SetupSettings& settings, const Array<bool>& startingSet) {
  return [=](const Evidence& evidence) {
    const bool hasStart = evidence.index == 0 && startingSet.size() > 0;
    const auto isCoarse = tabulate<bool>("Loxos::isCoarse", evidence.level.numRows(), [&](int i) {
      return evidence.search.isDense(i) || (hasStart && startingSet(i));
    });
    const double rate = addPointsWhileSlow(
        evidence, strengthByAlgebraicDistance(evidence.samples, evidence.search, settings.strength),
        settings.coarsening, isCoarse);
    if (settings.coarsening.largestMisfit > 0) {
      addPointsThatFitBadly(evidence, settings, isCoarse);
    }
    return numberCoarsePoints(evidence.level, isCoarse, rate, settings.coarsening.leastRowsPerRank);
  };
}

}  // namespace Loxos::Details
