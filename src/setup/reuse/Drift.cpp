#include "setup/reuse/Drift.hpp"

#include <cmath>

#include "base/Random.hpp"

namespace Loxos::Details {

Sketch sketchOf(const Matrix& A) {
  const auto probe = tabulate<float>("Loxos::Reuse::probe", A.columns.size(), [&](int j) {
    return (scramble(A.columns.globalId(j)) & 1U) == 0 ? 1.0F : -1.0F;
  });
  Sketch sketch{uninitialized<float>("Loxos::Reuse::couplings", A.numRows()),
                uninitialized<float>("Loxos::Reuse::response", A.numRows())};
  forEach("Loxos::Reuse::sketch", A.numRows(), [=, rows = A.rows](int i) {
    const RowView row = rows.row(i);
    double couplings = -1;
    double response = -probe(i);
    for (int k = 0; k < row.size; ++k) {
      couplings += std::fabs(row.values[k]);
      response += row.values[k] * probe(row.columns[k]);
    }
    sketch.couplings(i) = static_cast<float>(couplings);
    sketch.response(i) = static_cast<float>(response);
  });
  return sketch;
}

Drift driftBetween(const Partition& partition, const Sketch& before, const Sketch& after) {
  using Sums = Pack<double, 4, 32>;
  const auto local = sumOver<Sums>("Loxos::Reuse::drift", partition.numOwned(), [&](int i) {
    const double was = before.response(i);
    const double is = after.response(i);
    const bool isFreed = after.couplings(i) >
                         larger(ReuseTuning::coupledRow, ReuseTuning::freedRowGrowth * before.couplings(i));
    const double terms[] = {(is - was) * (is - was), was * was, is * is, isFreed ? 1.0 : 0.0};
    return Sums::load(terms);
  });
  const std::vector<double> sums = partition.comm().sum(std::vector{local[0], local[1], local[2], local[3]});
  const double size = larger(sums[1], sums[2]);
  return {size > 0 ? std::sqrt(sums[0] / size) : 0.0, sums[3] > 0};
}

Baseline baselineFor(const ScaledMatrix& finest, const ReuseSettings& settings) {
  return {0, settings.keepsInterpolation() ? std::optional(sketchOf(finest.A)) : std::nullopt};
}

double allowedIterations(const Baseline& baseline, const Drift& drift, std::size_t numLevels,
                         const ReuseSettings& settings) {
  constexpr double fewest = 5;  // no multilevel setup predicts fewer
  if (settings.slowdown > 0) {
    return settings.slowdown * larger(baseline.iterations, fewest);
  }
  // The further the matrix has drifted, the better a full setup on it is assumed to be. One that has a single
  // level would add more as soon as relaxation got slower.
  const double fresh = baseline.iterations / (1 + 2 * drift.distance);
  return larger(numLevels > 1 ? ReuseTuning::predictedSlowdown * fresh : baseline.iterations,
                ReuseTuning::predictedSlowdown * fewest);
}

}  // namespace Loxos::Details
