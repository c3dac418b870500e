#include "setup/reuse/Drift.hpp"

#include <cmath>

#include "krylov/Prediction.hpp"
#include "setup/Sampling.hpp"

namespace Loxos::Details {
namespace {

/// The further the matrix has drifted, the better a full setup on it is assumed to be.
double gainOfFullSetup(double drift) {
  return 1 + 2 * drift;
}

}  // namespace

Array<double> sketchOf(const Matrix& A) {
  const Array<int> sample = sampledRows(A.rowPartition);
  return tabulate<double>("Loxos::Reuse::sketch", length(sample), [&](int place) {
    const int i = sample(place);
    const RowView row = A.rows.row(i);
    double response = 0;
    for (int k = 0; k < row.size; ++k) {
      const double sign = (scramble(A.columns.globalId(row.columns[k])) & 1U) == 0 ? 1 : -1;
      response += row.columns[k] == i ? 0.0 : sign * row.values[k];
    }
    return response;
  });
}

double driftBetween(Communicator& comm, const Array<double>& before, const Array<double>& after) {
  std::vector<double> squares(3, 0.0);
  for (int k = 0; k < length(before); ++k) {
    squares[0] += (after(k) - before(k)) * (after(k) - before(k));
    squares[1] += before(k) * before(k);
    squares[2] += after(k) * after(k);
  }
  squares = comm.sum(squares);
  return squares[0] > 0 ? std::sqrt(squares[0] / max(squares[1], squares[2])) : 0.0;
}

bool hasDriftedTooFar(double drift, const ReuseSettings& settings) {
  return settings.isAutomatic() && gainOfFullSetup(drift) > ReuseTuning::predictedSlowdown;
}

double allowedIterations(const Baseline& baseline, double drift, std::size_t numLevels,
                         const ReuseSettings& settings) {
  constexpr double fewest = 5;  // no multilevel setup predicts fewer
  if (settings.slowdown > 0) {
    return settings.slowdown * max(baseline.iterations, fewest);
  }
  const double fresh = baseline.iterations / gainOfFullSetup(drift);
  // A full setup that has a single level would add more as soon as relaxation got slower.
  return max(numLevels > 1 ? ReuseTuning::predictedSlowdown * fresh : baseline.iterations,
             ReuseTuning::predictedSlowdown * fewest);
}

// The mean cost of a step, with the full setup counted in, falls for as long as the next step costs less.
double iterationsWorthBearing(const Baseline& baseline, double setupIterations) {
  const double mean =
      (setupIterations + baseline.iterations + baseline.reusedIterations) / (1 + baseline.reuses);
  return min(mean, poorRichIterations);
}

}  // namespace Loxos::Details
