#include "setup/coarsening/CompatibleRelaxation.hpp"

#include <cmath>

#include "base/Stage.hpp"
#include "setup/coarsening/AggressiveCoarsening.hpp"
#include "setup/coarsening/CompatibleSweep.hpp"
#include "setup/coarsening/IndependentSet.hpp"
#include "setup/coarsening/Splitting.hpp"
#include "sparse/ColumnKernels.hpp"

namespace Loxos::Details {
namespace {

struct SlowError {
  Array<double> u;
  double rate;
  double largest;  ///< of its magnitudes
};

/// Relaxes Au = 0 with the coarse points held at zero. The start has unit entries with the signs of
/// smooth error: a few sweeps on noise look fast on any grid.
SlowError relaxCompatibly(const LevelData& data, const Array<bool>& isCoarse,
                          const CoarseningSettings& settings, bool mayLackCoarsePoints) {
  const ScaledMatrix& level = data.level;
  const int numRows = level.numRows();
  const auto nearNull = data.nearNull;
  const auto finePoints =
      select("Loxos::Coarsen::finePoints", numRows, [=](int i) { return !isCoarse(i) && nearNull(i) != 0; });
  const auto u = zeros<double>("Loxos::Coarsen::error", level.A.columns.size());
  forEach("Loxos::Coarsen::start", length(finePoints),
          [=](int k) { u(finePoints(k)) = nearNull(finePoints(k)) < 0 ? -1 : 1; });

  // Across an interface between ranks or threads a sweep is only Jacobi, and two of those make one of
  // Gauss-Seidel. The coloured smoother loses little there, so it needs no further coarse points.
  const bool hasInterfaces = level.partition().numActiveRanks() > 1 || Chunks(length(finePoints)).count() > 1;
  const bool bridgesInterfaces = hasInterfaces && settings.smootherBridgesInterfaces;
  Array<int> pointsAtInterfaces;

  const bool byMean = settings.estimate == RateEstimate::Mean;
  const auto largestHere = [&] {
    return maxOver<double>("Loxos::Coarsen::largest", numRows, [&](int i) { return std::fabs(u(i)); });
  };
  const auto normHere = [&] { return byMean ? localDot(numRows, u.data(), u.data()) : largestHere(); };
  const int counted = byMean ? settings.sweeps : 1;
  double before = 0;
  for (int remaining = settings.sweeps; remaining > 0; --remaining) {
    before = remaining == counted ? normHere() : before;
    level.A.columns.exchange(u);
    gaussSeidelSweep(level.A.rows, finePoints, u);
    // With no coarse points the first sweep mostly leaves the error untouched, and more would add nothing.
    if (mayLackCoarsePoints && !byMean && remaining == settings.sweeps) {
      const bool hasCoarse =
          findFirst("Loxos::Coarsen::findCoarse", numRows, [&](int i) { return isCoarse(i); }) >= 0;
      const std::vector<double> found = level.comm().max(std::vector{largestHere(), hasCoarse ? 1.0 : 0.0});
      if (const double left = found[0]; found[1] == 0 && left >= 1 - CoarseningTuning::negligibleError) {
        return {u, left, left};
      }
    }
    if (bridgesInterfaces) {
      pointsAtInterfaces =
          remaining == settings.sweeps ? rowsAtInterfaces(level.A.rows, finePoints) : pointsAtInterfaces;
      level.A.columns.exchange(u);
      gaussSeidelSweep(level.A.rows, pointsAtInterfaces, u);
    }
  }
  const std::vector<double> here{before, normHere()};
  const std::vector<double> norms = byMean ? level.comm().sum(here) : level.comm().max(here);
  return {u, norms[0] > 0 ? std::pow(norms[1] / norms[0], byMean ? 0.5 / counted : 1.0) : 0.0,
          byMean ? largestMagnitude(level.partition(), u) : norms[1]};
}

/// The points with sigma_i = |u_i| / max |u| above 1 - rate.
Array<bool> slowPoints(const ScaledMatrix& level, const SlowError& error, const Array<bool>& isCoarse) {
  const auto u = error.u;
  const double threshold = max(1 - error.rate, CoarseningTuning::negligibleError) * error.largest;
  return tabulate<bool>("Loxos::Coarsen::candidates", level.numRows(),
                        [=](int i) { return !isCoarse(i) && std::fabs(u(i)) > threshold; });
}

double countOf(const ScaledMatrix& level, const Array<bool>& isCoarse) {
  return level.comm().sum(
      sumOver<int>("Loxos::Coarsen::count", level.numRows(), [=](int i) { return isCoarse(i); }));
}

/// Grows `isCoarse`, and returns the last rate measured.
double addPointsWhileSlow(const LevelData& data, const StrengthGraph& strength,
                          const CoarseningSettings& settings, const Array<bool>& isCoarse) {
  const Stage stage("compatible relaxation");
  const ScaledMatrix& level = data.level;

  SlowError error = relaxCompatibly(data, isCoarse, settings, true);
  for (int added = 1; error.rate > settings.targetRate; ++added) {
    const auto grown = copyOf(isCoarse);
    addIndependentSet(data.plan.subdomains, strength, slowPoints(level, error, isCoarse), grown);
    // Slow relaxation on the remaining points is a lesser evil than no coarse level at all.
    if (added > 1 && stalls(level, countOf(level, grown))) {
      break;
    }
    copyInto(isCoarse, grown);
    if (added == settings.maxStages) {
      break;
    }
    error = relaxCompatibly(data, isCoarse, settings, false);
  }
  return error.rate;
}

}  // namespace

Coarsening coarseningByCompatibleRelaxation(const SetupSettings& settings, const Array<bool>& startingSet) {
  return [=](const LevelData& data) {
    const bool hasStart = data.index == 0 && startingSet.size() > 0;
    const auto isCoarse = tabulate<bool>("Loxos::isCoarse", data.level.numRows(), [&](int i) {
      return data.search.isDense(i) || (hasStart && startingSet(i));
    });
    // Where the matrix entries mislead, aggressive coarsening would double the iterations.
    const bool trustsCouplings =
        data.plan.samplesDistances && !data.level.comm().any(hasStart) &&
        distancesAgreeWithCouplings(data.level, data.samples, data.search, settings.strength);
    const StrengthGraph strength =
        trustsCouplings ? strengthByCouplings(data.search)
                        : strengthByAlgebraicDistance(data.samples, data.search, settings.strength);
    const double rate = addPointsWhileSlow(data, strength, settings.coarsening, isCoarse);
    const bool mayBeAggressive = trustsCouplings && rate <= settings.coarsening.targetRate;
    const double promotionThreshold =
        mayBeAggressive ? coarsenAggressively(data, strength, settings.interpolation, isCoarse) : 0.0;
    Splitting splitting =
        numberCoarsePoints(data.level, isCoarse, rate, settings.coarsening.leastRowsPerRank);
    splitting.promotionThreshold = promotionThreshold;
    splitting.isAggressive = promotionThreshold > 0;
    return splitting;
  };
}

}  // namespace Loxos::Details
