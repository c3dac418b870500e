#include "krylov/Accuracy.hpp"

#include <cfloat>
#include <cmath>

namespace Loxos::Details {

AccuracyMeter::AccuracyMeter(const LinearSystem& system, const VectorSpace& space,
                             const Array<double>& diagonal, const Vector& b)
    : system_(system), space_(space), b_(b), scratch_(space.create()) {
  const int width = space.width();
  const ByColumn plain = space.safeNorm(b);
  const ByColumn scaled =
      space.safeNorm(space.tabulate([&](int i, int c) { return b(startOf(i, width) + c) / diagonal(i); }));
  // The weights of a right-hand side of zero do not matter, as long as they are positive.
  const auto inverse = [](double size) { return size > 0 ? 1 / size : 1.0; };
  for (int c = 0; c < width; ++c) {
    inverseNorms_[c] = inverse(plain[c]);
  }
  scaledWeights_ = space.tabulate([&](int i, int c) { return inverse(std::fabs(diagonal(i)) * scaled[c]); });
  weights_ = space.tabulate(
      [&](int i, int c) { return larger(inverseNorms_[c], scaledWeights_(startOf(i, width) + c)); });
}

Accuracies AccuracyMeter::measure(const Vector& x, const Vector& r, double leastEigenvalue) const {
  const ByColumn size = space_.safeNorm(x);
  const bool isZero = size == ByColumn{};
  if (!isZero) {
    space_.multiply(x, r);
  }
  space_.combine(allColumns(1), b_, allColumns(isZero ? 0 : -1), r);
  const ByColumn plain = space_.safeNorm(r);
  const ByColumn scaled = space_.norm(scaledWeights_, r);
  if (system_.projectOntoRange) {
    system_.projectOntoRange(space_.view(r));
  }
  const ByColumn removable = space_.norm(weights_, r);
  ByColumn correction{};
  if (!isZero) {
    system_.precondition(space_.view(r), space_.view(scratch_));
    correction = space_.safeNorm(scratch_);
  }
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
