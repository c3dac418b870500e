#include "cycle/Spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "sparse/DenseEigenproblems.hpp"

namespace Loxos::Details {

// Chebyshev's algorithm finds the recurrence of the orthogonal polynomials that have these moments.
std::vector<double> ritzValues(const std::vector<double>& moments) {
  constexpr std::size_t mostValues = 8;  // each costs a digit or two
  constexpr double exhausted = 1e-13;    // of the first moment
  const std::size_t count = std::min(moments.size() / 2, mostValues);
  std::vector<double> diagonal;
  std::vector<double> offDiagonal;
  std::vector<double> older(moments.size(), 0.0);
  std::vector<double> mixed = moments;  // of the k-th polynomial with each power
  for (std::size_t k = 0; k < count && mixed[k] > exhausted * std::fabs(moments[0]); ++k) {
    const double alpha = mixed[k + 1] / mixed[k] - (k > 0 ? older[k] / older[k - 1] : 0.0);
    const double beta = k > 0 ? mixed[k] / older[k - 1] : 0.0;
    diagonal.push_back(1 - alpha);
    if (k > 0) {
      offDiagonal.push_back(std::sqrt(beta));
    }
    for (std::size_t power = k + 1; power + 1 < mixed.size(); ++power) {
      older[power] = mixed[power + 1] - alpha * mixed[power] - beta * older[power];
    }
    std::swap(older, mixed);
  }
  return tridiagonalEigenvalues(diagonal, offDiagonal);
}

double iterationsOfCG(const std::vector<double>& eigenvalues) {
  constexpr double tolerance = 1e-8;
  if (eigenvalues.empty()) {
    return 1;
  }
  const double root =
      std::sqrt(std::max(eigenvalues.back(), 1.0) / std::clamp(eigenvalues.front(), tolerance, 1.0));
  return std::max(1.0, std::log(tolerance / 2) / std::log((root - 1) / (root + 1)));
}

}  // namespace Loxos::Details
