#include "sparse/EnvelopeCholesky.hpp"

#include <algorithm>
#include <cmath>

#include "base/Pack.hpp"
#include "sparse/CuthillMcKee.hpp"

namespace Loxos::Details {
namespace {

double dotRange(const double* a, const double* b, int begin, int end) {
  constexpr int lanes = 8;
  using Lanes = Pack<double, lanes, 32>;
  Lanes sums;
  for (; begin + lanes <= end; begin += lanes) {
    sums += Lanes::load(a + begin) * Lanes::load(b + begin);
  }
  double sum = sums.sum();
  for (; begin < end; ++begin) {
    sum += a[begin] * b[begin];
  }
  return sum;
}

}  // namespace

EnvelopeCholesky::EnvelopeCholesky(const GrowingRows& A, const std::vector<double>& mass, double nullEnergy)
    : order_(reverseCuthillMcKee(A)),
      first_(A.numRows()),
      starts_(A.numRows() + 1, 0),
      permuted_(A.numRows()) {
  const int n = A.numRows();
  std::vector<int> place(n);
  for (int i = 0; i < n; ++i) {
    place[order_[i]] = i;
  }
  for (int i = 0; i < n; ++i) {
    first_[i] = i;
    for (int k = A.offsets[order_[i]]; k < A.offsets[order_[i] + 1]; ++k) {
      first_[i] = std::min(first_[i], place[A.columns[k]]);
    }
    starts_[i + 1] = starts_[i] + i - first_[i] + 1;
  }
  factor_.assign(starts_.back(), 0.0);
  for (int i = 0; i < n; ++i) {
    for (int k = A.offsets[order_[i]]; k < A.offsets[order_[i] + 1]; ++k) {
      if (const int j = place[A.columns[k]]; j <= i) {
        row(i)[j] = A.values[k];
      }
    }
  }
  factorize(mass, nullEnergy);
}

/// Of the vector of least energy among those that end in a one at the pivot. Its energy is the pivot.
double EnvelopeCholesky::massOfPivotVector(int pivot, const std::vector<double>& mass) {
  std::fill_n(permuted_.begin(), pivot, 0.0);
  double total = 0;
  for (int i = pivot, reach = pivot; i >= reach; --i) {
    const double value = i == pivot ? 1.0 : permuted_[i] * row(i)[i];
    total += mass[order_[i]] * value * value;
    reach = std::min(reach, first_[i]);
    for (int j = first_[i]; j < i; ++j) {
      permuted_[j] -= row(i)[j] * value;
    }
  }
  return total;
}

void EnvelopeCholesky::factorize(const std::vector<double>& mass, double nullEnergy) {
  constexpr double suspect = 1e-2;
  for (int i = 0; i < static_cast<int>(order_.size()); ++i) {
    double* lower = row(i);
    for (int j = first_[i]; j < i; ++j) {
      lower[j] = (lower[j] - dotRange(lower, row(j), std::max(first_[i], first_[j]), j)) * row(j)[j];
    }
    const double pivot = lower[i] - dotRange(lower, lower, first_[i], i);
    const double energy = pivot < suspect ? pivot / massOfPivotVector(i, mass) : 1.0;
    leastEnergy_ = std::min(leastEnergy_, energy);
    lower[i] = energy <= nullEnergy ? 1.0 : 1 / std::sqrt(pivot);
  }
}

void EnvelopeCholesky::solve(double* x) {
  const int n = static_cast<int>(order_.size());
  double* y = permuted_.data();
  for (int i = 0; i < n; ++i) {
    y[i] = (x[order_[i]] - dotRange(row(i), y, first_[i], i)) * row(i)[i];
  }
  for (int i = n - 1; i >= 0; --i) {
    const double* lower = row(i);
    const double value = y[i] * lower[i];
    x[order_[i]] = value;
    const int first = first_[i];
    LOXOS_SIMD
    for (int j = first; j < i; ++j) {
      y[j] -= lower[j] * value;
    }
  }
}

}  // namespace Loxos::Details
