#pragma once

#include "base/Pack.hpp"

namespace Loxos::Details {

/// One step of x' = x + momentum (x - x_previous) + length D^-1 (b - A x).
struct PolynomialStep {
  double momentum;
  double length;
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
