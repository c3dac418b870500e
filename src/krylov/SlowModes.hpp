#pragma once

#include "krylov/LinearSystem.hpp"

namespace Loxos::Details {

struct SlowMode {
  Array<double> error;  ///< its entry of largest magnitude is 1
  double rate;          ///< the factor by which one cycle reduces it
};

/// Approximates the eigenvectors of I - M A with the eigenvalues of largest magnitude, the slowest first. A
/// complex pair gives its real and its imaginary part. Each `draw` of `noise` is a random vector, and
/// `weights` bring the rows of a residual to one size. It throws Loxos::Error for a bad count. Collective.
std::vector<SlowMode> findSlowModes(const LinearSystem& system, int count, const Array<double>& weights,
                                    const std::function<double(int row, int draw)>& noise);

}  // namespace Loxos::Details
