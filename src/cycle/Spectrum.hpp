#pragma once

#include <vector>

namespace Loxos::Details {

constexpr double predictedTolerance = 1e-8;

/// Ascending estimates of the eigenvalues of M A, from moments[k] = r^T M (I - A M)^k r. A stationary
/// iteration gives two moments a step, and they yield the same estimates as that many steps of Lanczos's
/// method.
std::vector<double> ritzValues(const std::vector<double>& moments);

/// The iterations to 1e-8 by the Chebyshev bound, for a spectrum that spans these values and one.
double iterationsOfCG(const std::vector<double>& eigenvalues);

/// The same if the least eigenvalue is known to stand alone. CG then removes it in a few steps of its own.
double iterationsPastOutlier(const std::vector<double>& eigenvalues);

}  // namespace Loxos::Details
