#include "setup/CompatibleRelaxation.hpp"

#include <cmath>

#include "kernels/Chunks.hpp"
#include "kernels/Relaxation.hpp"
#include "support/Stage.hpp"

namespace Loxos::Details {
namespace {

struct SlowError {
  Array<double> u;
  double rate;
};

/// Relaxes Au = 0 with the coarse points held at zero. The start has unit entries with the signs of
/// smooth error: a few sweeps on noise look fast on any grid.
SlowError relaxCompatibly(const Level& level, const Array<bool>& isCoarse, const Settings& all,
                          bool hasNoCoarsePoints) {
  const CoarseningSettings& settings = all.coarsening;
  const int numRows = level.numRows();
  const auto smooth = level.smooth;
  const auto finePoints = select(
      "Loxos::Coarsen::finePoints", numRows, KOKKOS_LAMBDA(int i) { return !isCoarse(i) && smooth(i) != 0; });
  const auto u = zeros<double>("Loxos::Coarsen::error", level.A.columns.size());
  forEach(
      "Loxos::Coarsen::start", length(finePoints),
      KOKKOS_LAMBDA(int k) { u(finePoints(k)) = smooth(finePoints(k)) < 0 ? -1 : 1; });

  // Across a cut a sweep is only Jacobi, and two of those make one of Gauss-Seidel. The coloured smoother
  // loses little there, so it needs no further coarse points along the cuts. The natural one does.
  const bool hasCuts = level.partition().numActiveRanks() > 1 || Chunks(length(finePoints)).count() > 1;
  const bool bridgesCuts = hasCuts && all.smoother.ordering == SweepOrdering::Coloured;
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
    constexpr double stagnant = 0.99;
    if (hasNoCoarsePoints && !byMean && remaining == settings.sweeps) {
      if (const double left = norm(); left >= stagnant) {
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
Array<bool> slowPoints(const Level& level, const SlowError& error, const Array<bool>& isCoarse) {
  const auto u = error.u;
  const double cut = larger(1 - error.rate, 1e-3) * largestMagnitude(level.partition(), u);
  return tabulate<bool>(
      "Loxos::Coarsen::candidates", level.numRows(),
      KOKKOS_LAMBDA(int i) { return !isCoarse(i) && std::fabs(u(i)) > cut; });
}

}  // namespace

double coarsenByCompatibleRelaxation(const Level& level, const StrengthGraph& strength,
                                     const Settings& settings, const Array<bool>& isCoarse) {
  const Stage stage("compatible relaxation");
  const bool startsEmpty = !level.comm().any(
      findFirst(
          "Loxos::Coarsen::findCoarse", level.numRows(), KOKKOS_LAMBDA(int i) { return isCoarse(i); }) >= 0);
  SlowError error = relaxCompatibly(level, isCoarse, settings, startsEmpty);
  for (int added = 1; error.rate > settings.coarsening.targetRate; ++added) {
    addIndependentSet(strength, slowPoints(level, error, isCoarse), isCoarse);
    if (added == settings.coarsening.maxStages) {
      break;
    }
    error = relaxCompatibly(level, isCoarse, settings, false);
  }
  return error.rate;
}

}  // namespace Loxos::Details
