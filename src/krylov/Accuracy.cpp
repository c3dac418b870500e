#include "krylov/Accuracy.hpp"

#include <cfloat>
#include <cmath>

namespace Loxos::Details {
namespace {

/// The weights of a right-hand side of zero do not matter, as long as they are positive.
KOKKOS_INLINE_FUNCTION double weightFor(double size) {
  return size > 0 ? 1 / size : 1.0;
}

struct OverDiagonal {
  Columns<const double> b;
  const double* diagonal;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int c) const { return b(i, c) / diagonal[i]; }
};

/// The weights of the diagonally scaled relative residual, but none below `least`.
struct ScaledWeights {
  const double* diagonal;
  ColumnValues scaledNorms;
  ColumnValues least{};

  KOKKOS_INLINE_FUNCTION double operator()(int i, int c) const {
    return max(least[c], weightFor(std::fabs(diagonal[i]) * scaledNorms[c]));
  }
};

/// b - A x in twice the working precision, by the algorithm Dot2 of Ogita, Rump and Oishi.
struct PreciseResidual {
  CompressedRows<double> A;
  Columns<const double> b;
  Columns<const double> x;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int c) const {
    double sum = b(i, c);
    double lost = 0;
    for (int k = A.offsets[i]; k < A.offsets[i + 1]; ++k) {
      // A compiler could fuse a plain product into the sum, and the errors would then be those of another
      // sum.
      const double term = std::fma(-A.values[k], x(A.columns[k], c), 0.0);
      const double next = sum + term;
      const double added = next - sum;
      lost += std::fma(-A.values[k], x(A.columns[k], c), -term) + ((sum - (next - added)) + (term - added));
      sum = next;
    }
    return sum + lost;
  }
};

struct RoundingOfProduct {
  CompressedRows<double> A;
  Columns<const double> x;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int c) const {
    double sum = 0;
    for (int k = A.offsets[i]; k < A.offsets[i + 1]; ++k) {
      sum += std::fabs(A.values[k] * x(A.columns[k], c));
    }
    return DBL_EPSILON * sum;
  }
};

struct RoundingOfDiagonal {
  const double* diagonal;
  Columns<const double> x;
  Columns<const double> z;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int c) const {
    return DBL_EPSILON * diagonal[i] * (x(i, c) + z(i, c));
  }
};

}  // namespace

AccuracyMeter::AccuracyMeter(const LinearSystem& system, const VectorSpace& space,
                             const PlacedArray<double>& diagonal, const Vector& b, double tolerance)
    : system_(system),
      space_(space),
      b_(b),
      diagonal_(diagonal),
      tolerance_(tolerance),
      weights_(space.create()) {
  const ByColumn plain = space.safeNorm(b);
  space.fill(weights_, OverDiagonal{space.read(b), diagonal.data()});
  scaledNorms_ = space.safeNorm(weights_);
  for (int c = 0; c < space.width(); ++c) {
    inverseNorms_[c] = weightFor(plain[c]);
  }
  space.fill(weights_,
             ScaledWeights{diagonal.data(), ColumnValues(scaledNorms_), ColumnValues(inverseNorms_)});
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
  space_.fill(z, ScaledWeights{diagonal_.data(), ColumnValues(scaledNorms_)});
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

AccuracyMeter::Vector AccuracyMeter::withGhosts(const Vector& x) const {
  Vector copy = space_.copyOf(x);
  system_.A.exchange(space_.view(copy));
  return copy;
}

ByColumn AccuracyMeter::preciseCorrection(const Vector& x) const {
  const Vector r = space_.create();
  const Vector z = space_.create();
  space_.fill(r, PreciseResidual{system_.A.rows(), space_.read(b_), space_.read(withGhosts(x))});
  if (projectOntoRange_) {
    projectOntoRange_(space_.view(r));
  }
  system_.precondition(space_.view(r), space_.view(z));
  return space_.safeNorm(z);
}

ByColumn AccuracyMeter::roundingOf(const Vector& x, const Vector& scratch) const {
  space_.fill(scratch, RoundingOfProduct{system_.A.rows(), space_.read(withGhosts(x))});
  return space_.norm(weights_, scratch);
}

ByColumn AccuracyMeter::leastRounding(const Vector& x, const Vector& z, const Vector& scratch) const {
  space_.fill(scratch, RoundingOfDiagonal{diagonal_.data(), space_.read(x), space_.read(z)});
  return space_.norm(weights_, scratch);
}

}  // namespace Loxos::Details
