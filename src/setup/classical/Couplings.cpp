#include "setup/classical/Couplings.hpp"

#include <algorithm>
#include <functional>

#include "base/Entrywise.hpp"
#include "base/Stage.hpp"
#include "setup/Sampling.hpp"
#include "setup/classical/Settings.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// Couplings above `value` are strong, and so are the first `ties` that equal it.
struct Threshold {
  double value;
  int ties = 0;
};

/// Reorders the couplings.
Threshold thresholdFor(double* couplings, int size, int most) {
  double* const end = couplings + size;
  const auto countAbove = [&](double value) {
    return static_cast<int>(std::count_if(couplings, end, [=](double coupling) { return coupling > value; }));
  };
  const double share = max(ClassicalTuning::strongShare * *std::max_element(couplings, end), floatRounding);
  if (size <= most || countAbove(share) <= most) {
    return {share};
  }
  std::nth_element(couplings, couplings + most - 1, end, std::greater<>());
  return {couplings[most - 1], most - countAbove(couplings[most - 1])};
}

}  // namespace

bool isDominantMMatrix(const ScaledMatrix& level, double tolerance) {
  const SparseRows& A = level.A.rows;
  const auto scale = level.A.columns.withGhosts(level.scale);
  const auto holdsOn = [&](int count, const auto& rowOf) {
    const int violation = findFirst("Loxos::Classical::checkSigns", count, [&](int place) {
      const int i = rowOf(place);
      const RowView row = A.row(i);
      double sum = 0;
      double positive = 0;
      for (int k = 0; k < row.size; ++k) {
        const double entry = row.values[k] * scale(i) / scale(row.columns[k]);
        sum += entry;
        positive += row.columns[k] == i ? 0.0 : max(entry, 0.0);
      }
      return max(positive, -sum) > tolerance;
    });
    return !level.comm().any(violation >= 0);
  };
  const Array<int> sample = sampledRows(level.partition());  // it rejects most other matrices
  return holdsOn(length(sample), sample) && holdsOn(A.numRows(), [](int i) { return i; });
}

StrongCouplings strongCouplings(const ScaledMatrix& level, int most) {
  const Stage stage("search graph");
  const SparseRows& A = level.A.rows;
  const auto constant = level.A.columns.withGhosts(reciprocal(level.scale));
  const auto isDense = denseRows(level);
  const auto rowSums = uninitialized<double>("Loxos::Classical::rowSums", A.numRows());
  const Chunks chunks(A.numRows());
  const ChunkScratch<double> scratch(chunks, longestRow(A));
  const auto writeRow = [&](int chunk, int i, RowWriter& out) {
    const RowView row = A.row(i);
    const auto couplingAt = [&, unit = level.scale(i)](int k) {
      return -row.values[k] * constant(row.columns[k]) * unit;
    };
    double* const couplings = scratch.of(chunk);
    double sum = 0;
    for (int k = 0; k < row.size; ++k) {
      couplings[k] = couplingAt(k);
      sum -= couplings[k];
    }
    rowSums(i) = std::clamp(sum, 0.0, 1.0);
    Threshold threshold = thresholdFor(couplings, row.size, most);
    for (int k = 0; k < row.size; ++k) {
      const double coupling = couplingAt(k);
      out.addIf(coupling > threshold.value || (coupling == threshold.value && threshold.ties-- > 0),
                row.columns[k], coupling);
    }
  };
  const Matrix strong{
      level.partition(), level.A.columns,
      buildRows("Loxos::Classical::strong", chunks, Content::Values, A.numEntries(), writeRow)};
  return {{withGhostRows(strong, strong.columns, Content::Values), isDense}, rowSums};
}

}  // namespace Loxos::Details
