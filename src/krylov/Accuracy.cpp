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
                             const Array<double>& diagonal, const Vector& b, double tolerance)
    : system_(system), space_(space), b_(b), diagonal_(diagonal), tolerance_(tolerance) {
  const int width = space.width();
  const ByColumn plain = space.safeNorm(b);
  scaledNorms_ =
      space.safeNorm(space.tabulate([&](int i, int c) { return b(startOf(i, width) + c) / diagonal(i); }));
  for (int c = 0; c < width; ++c) {
    inverseNorms_[c] = weightFor(plain[c]);
  }
  weights_ = space.tabulate([&](int i, int c) { return max(inverseNorms_[c], scaledWeight(i, c)); });
  projectOntoRange_ = system.projectionUnder(space.view(weights_));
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
  Accuracies all;
  bool missesTolerance = false;
  for (int c = 0; c < space_.width(); ++c) {
    all[c].residual = plain[c] * inverseNorms_[c];
    all[c].scaledResidual = scaled[c];
    missesTolerance = missesTolerance || all[c].worseResidual() > tolerance_;
  }
  const ByColumn rounding = missesTolerance && !isZero ? roundingOf(x, z) : ByColumn{};
  const std::vector<ByColumn> products = isZero ? std::vector<ByColumn>(2) : space_.dots({b_, r}, x);
  ByColumn outOfRange{};
  if (projectOntoRange_) {
    space_.combine(allColumns(1), r, {}, z);
    projectOntoRange_(space_.view(r));
    outOfRange = space_.reduce(allColumns(1), r, z, weights_);
  }
  const ByColumn removable = space_.norm(weights_, r);
  system_.precondition(space_.view(r), space_.view(z));
  const ByColumn correction = space_.safeNorm(z);
  for (int c = 0; c < space_.width(); ++c) {
    const double error = size[c] > 0 ? correction[c] / size[c] / leastEigenvalue : 1.0;
    all[c].removable = removable[c];
    all[c].outOfRange = outOfRange[c];
    all[c].rounding = rounding[c];
    all[c].error = removable[c] == 0 ? 0.0 : error;
    all[c].correction = correction[c];
    all[c].size = size[c];
    all[c].energy = -system_.sign * (products[0][c] + products[1][c]);
  }
  return all;
}

template <class Term, class Finish>
void AccuracyMeter::sumRows(const Vector& x, const Term& term, const Finish& finish,
                            const Vector& sums) const {
  const int width = space_.width();
  const Vector withGhosts = copyOf(x);
  system_.A.columns.exchange(withGhosts.data(), width);
  space_.fill(sums, [&](int i, int c) {
    const RowView row = system_.A.rows.row(i);
    decltype(term(0.0, 0.0)) sum = 0;
    for (int k = 0; k < row.size; ++k) {
      sum += term(row.values[k], withGhosts(startOf(row.columns[k], width) + c));
    }
    return finish(sum, startOf(i, width) + c);
  });
}

ByColumn AccuracyMeter::preciseCorrection(const Vector& x) const {
  const Vector r = space_.create();
  const Vector z = space_.create();
  sumRows(
      x, [](double entry, double value) { return static_cast<long double>(entry) * value; },
      [&](long double product, std::size_t k) { return static_cast<double>(b_(k) - product); }, r);
  if (projectOntoRange_) {
    projectOntoRange_(space_.view(r));
  }
  system_.precondition(space_.view(r), space_.view(z));
  return space_.safeNorm(z);
}

ByColumn AccuracyMeter::roundingOf(const Vector& x, const Vector& scratch) const {
  sumRows(
      x, [](double entry, double value) { return std::fabs(entry * value); },
      [](double sum, std::size_t /*k*/) { return DBL_EPSILON * sum; }, scratch);
  return space_.norm(weights_, scratch);
}

ByColumn AccuracyMeter::leastRounding(const Vector& x, const Vector& z, const Vector& scratch) const {
  space_.fill(scratch, [&, width = space_.width()](int i, int c) {
    return DBL_EPSILON * diagonal_(i) * (x(startOf(i, width) + c) + z(startOf(i, width) + c));
  });
  return space_.norm(weights_, scratch);
}

}  // namespace Loxos::Details
