#include "setup/CompatibleRelaxation.hpp"

#include <cmath>

#include "kernels/Relaxation.hpp"
#include "support/Stage.hpp"
#include "support/Tune.hpp"

namespace Loxos::Details {
namespace {

struct SlowError {
  Array<double> u;
  double rate;
};

/// Relaxes Au = 0 with the coarse points held at zero. The start has unit entries with the signs of
/// smooth error: a few sweeps on noise look fast on any grid.
SlowError relaxCompatibly(const Level& level, const Array<bool>& isCoarse, const CoarseningSettings& settings) {
  const int numRows = level.numRows();
  const auto smooth = level.smooth;
  const auto finePoints = select(
      "Loxos::Coarsen::finePoints", numRows, KOKKOS_LAMBDA(int i) { return !isCoarse(i) && smooth(i) != 0; });
  const auto u = zeros<double>("Loxos::Coarsen::error", level.A.columns.size());
  forEach(
      "Loxos::Coarsen::start", length(finePoints),
      KOKKOS_LAMBDA(int k) { u(finePoints(k)) = smooth(finePoints(k)) < 0 ? -1 : 1; });

  const int counted = settings.estimate == RateEstimate::Mean ? settings.sweeps : 1;
  double before = 0;
  const auto dot = [&](const Partition& p, const Array<double>& a, const Array<double>& b) { if (tune("INF",0)==0) return Details::dot(p,a,b); return p.comm().max(maxOver<double>("x", numRows, [=](int i){return a(i)*a(i);})); };
  for (int remaining = settings.sweeps; remaining > 0; --remaining) {
    before = remaining == counted ? dot(level.partition(), u, u) : before;
    level.A.columns.exchange(u);
    gaussSeidelSweep(level.A.rows, finePoints, u);
  }
  const double after = dot(level.partition(), u, u);
  return {u, before > 0 ? std::pow(after / before, 0.5 / counted) : 0.0};
}

/// The points with sigma_i = |u_i| / max |u| above 1 - rate.
Array<bool> slowPoints(const Level& level, const SlowError& error, const Array<bool>& isCoarse, bool first) {
  const auto u = error.u;
  const double largest = level.comm().max(maxOver<double>(
      "Loxos::Coarsen::largestError", level.numRows(), KOKKOS_LAMBDA(int i) { return std::fabs(u(i)); }));
  const double cut = tune("CUT",0) > 0 && first ? tune("CUT",0) : larger(1 - error.rate, 1e-3) * largest;
  return tabulate<bool>(
      "Loxos::Coarsen::candidates", level.numRows(),
      KOKKOS_LAMBDA(int i) { return !isCoarse(i) && std::fabs(u(i)) > cut; });
}

}  // namespace

double coarsenByCompatibleRelaxation(const Level& level, const StrengthGraph& strength,
                                     const CoarseningSettings& settings, const Array<bool>& isCoarse) {
  const Stage stage("compatible relaxation");
  SlowError error = relaxCompatibly(level, isCoarse, settings);
  for (int added = 0; added < settings.maxStages && error.rate > settings.targetRate; ++added) {
    addIndependentSet(strength, slowPoints(level, error, isCoarse, added > 0), settings.order, isCoarse);
    error = relaxCompatibly(level, isCoarse, settings);
  }
  return error.rate;
}

}  // namespace Loxos::Details
