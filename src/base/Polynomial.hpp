#pragma once

#include <cstddef>

#include "base/Pack.hpp"

namespace Loxos::Details {

/// One step of x' = x + momentum (x - x_previous) + length D^-1 (b - A x).
struct PolynomialStep {
  double momentum;
  double length;
};

/// A PolynomialStep on `width` vectors that are stored row by row.
struct JacobiStep {
  PolynomialStep coefficients;
  int width;
  double* b;               ///< it is only read
  double* x;               ///< null stands for zeros. Only its ghosts are changed.
  const double* previous;  ///< null stands for zeros
  double* next;            ///< it may be `previous`

  /// Sets number k of `next`, given that number of D^-1 (b - A x).
  LOXOS_LANE_FUNCTION void update(std::ptrdiff_t k, double correction) const {
    const double present = x == nullptr ? 0.0 : x[k];
    const double change = present - (previous == nullptr ? 0.0 : previous[k]);
    next[k] = present + coefficients.momentum * change + coefficients.length * correction;
  }
};

/// A PolynomialStep for A x = 0, on packs of floats. `image` is D^-1 A x.
template <class Floats>
LOXOS_LANE_FUNCTION Floats relaxed(float momentum, float length, const Floats& x, const Floats& previous,
                                   const Floats& image) {
  return x + momentum * (x - previous) - length * image;
}

/// Step n >= 1 of the Jacobi polynomials P^(decay - 1/2, -1/2) on a spectrum in [0, 1], scaled to 1 at 0.
/// Degree m damps the eigenvalue t like (m sqrt t)^-decay; decay 1 is Chebyshev's fourth kind.
inline PolynomialStep polynomialStep(int n, double decay) {
  const double alpha = decay - 0.5;
  const double beta = -0.5;
  const double s = alpha + beta;
  const double common = (2 * n + s) / ((n + s) * (n + alpha));
  return {n == 1 ? 0.0 : common * (n - 1) * (n + beta - 1) / (2 * n + s - 2), common * (2 * n + s - 1)};
}

}  // namespace Loxos::Details
