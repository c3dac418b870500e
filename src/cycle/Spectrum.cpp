#include "cycle/Spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "cycle/Settings.hpp"
#include "sparse/DenseEigenproblems.hpp"

namespace Loxos::Details {

// Chebyshev's algorithm finds the recurrence of the orthogonal polynomials that have these moments.
std::vector<double> ritzValues(const std::vector<double>& moments) {
  constexpr double exhausted = 1e-13;  // of the first moment
  const std::size_t count = std::min<std::size_t>(moments.size() / 2, CycleTuning::mostTestCycles);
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
  if (eigenvalues.empty()) {
    return 1;
  }
  const double root =
      std::sqrt(std::max(eigenvalues.back(), 1.0) / std::clamp(eigenvalues.front(), predictedTolerance, 1.0));
  return std::max(1.0, std::log(predictedTolerance / 2) / std::log((root - 1) / (root + 1)));
}

double iterationsPastOutlier(const std::vector<double>& eigenvalues) {
  const double plain = iterationsOfCG(eigenvalues);
  if (eigenvalues.size() < 2 || !(eigenvalues.front() > 0)) {
    return plain;
  }
  // The polynomial's root at the outlier makes it larger by 1 / outlier on the rest.
  const double rest = iterationsOfCG({eigenvalues.begin() + 1, eigenvalues.end()});
  // So few Ritz values cannot tell one outlier from a cluster, hence the limit on the discount.
  constexpr double leastShare = 0.6;
  return std::clamp(1 + rest * (1 + std::log(eigenvalues.front()) / std::log(predictedTolerance)),
                    leastShare * plain, plain);
}

}  // namespace Loxos::Details
