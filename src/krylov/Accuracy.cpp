#include "krylov/Accuracy.hpp"

#include <cfloat>
#include <cmath>

namespace Loxos::Details {
namespace {

/// The weights of a right-hand side of zero do not matter, as long as they are positive.
inline double weightFor(double size) {
  return size > 0 ? 1 / size : 1.0;
}

}  // namespace

inline double AccuracyMeter::scaledWeight(int i, int column) const {
  return weightFor(std::fabs(diagonal_(i)) * scaledNorms_[column]);
}

AccuracyMeter::AccuracyMeter(const LinearSystem& system, const VectorSpace& space,
                             const Array<double>& diagonal, const Vector& b)
    : system_(system), space_(space), b_(b), diagonal_(diagonal) {
  const int width = space.width();
  const ByColumn plain = space.safeNorm(b);
  scaledNorms_ =
      space.safeNorm(space.tabulate([&](int i, int c) { return b(startOf(i, width) + c) / diagonal(i); }));
  for (int c = 0; c < width; ++c) {
    inverseNorms_[c] = weightFor(plain[c]);
  }
  weights_ = space.tabulate([&](int i, int c) { return larger(inverseNorms_[c], scaledWeight(i, c)); });
}

Accuracies AccuracyMeter::measure(const Vector& x, const Vector& r, const Vector& z,
                                  double leastEigenvalue) const {
  const ByColumn size = space_.safeNorm(x);
  const bool isZero = size == ByColumn{};
  if (!isZero) {
    space_.multiply(x, r);
  }
  space_.combine(allColumns(1), b_, allColumns(isZero ? 0 : -1), r);
  const ByColumn plain = space_.safeNorm(r);
  space_.fill(z, [&](int i, int c) { return scaledWeight(i, c); });
  const ByColumn scaled = space_.norm(z, r);
  if (system_.projectOntoRange) {
    system_.projectOntoRange(space_.view(r));
  }
  const ByColumn removable = space_.norm(weights_, r);
  system_.precondition(space_.view(r), space_.view(z));
  const ByColumn correction = isZero ? ByColumn{} : space_.safeNorm(z);
  Accuracies all;
  for (int c = 0; c < space_.width(); ++c) {
    const double error = size[c] > 0 ? correction[c] / size[c] / leastEigenvalue : 1.0;
    all[c] = {plain[c] * inverseNorms_[c], scaled[c], removable[c], plain[c] == 0 ? 0.0 : error};
  }
  return all;
}

ByColumn AccuracyMeter::roundingLevel(const Vector& x) const {
  const int width = space_.width();
  const Vector withGhosts = copyOf(x);
  system_.A.columns.exchange(withGhosts.data(), width);
  const auto magnitudes = [&](int i, int c) {
    const RowView row = system_.A.rows.row(i);
    double sum = 0;
    for (int k = 0; k < row.size; ++k) {
      sum += std::fabs(row.values[k] * withGhosts(startOf(row.columns[k], width) + c));
    }
    return DBL_EPSILON * sum;
  };
  return space_.norm(weights_, space_.tabulate(magnitudes));
}

}  // namespace Loxos::Details
