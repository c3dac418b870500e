#include "krylov/SlowModes.hpp"

#include <cfloat>
#include <cmath>
#include <numeric>

#include "base/Entrywise.hpp"
#include "base/Stage.hpp"
#include "base/Text.hpp"
#include "krylov/Arnoldi.hpp"
#include "sparse/DenseEigenproblems.hpp"

namespace Loxos::Details {
namespace {

/// The coefficients of the vector that was added last. If only rounding was new in it, it is removed again,
/// and the last coefficient is zero.
std::vector<double> keptIfNew(Arnoldi& arnoldi, const Arnoldi::Coefficients& coefficients) {
  std::vector<double> column(coefficients.size());
  std::transform(coefficients.begin(), coefficients.end(), column.begin(),
                 [](const ByColumn& h) { return h[0]; });
  const double square = std::inner_product(column.begin(), column.end(), column.begin(), 0.0);
  if (!(column.back() > std::sqrt(DBL_EPSILON * square))) {
    arnoldi.removeLast();
    column.back() = 0;
  }
  return column;
}

Array<double> combinationOf(const VectorSpace& space, const Arnoldi& arnoldi,
                            const std::vector<double>& coefficients) {
  std::vector<ByColumn> factors(coefficients.size());
  std::transform(coefficients.begin(), coefficients.end(), factors.begin(), allColumns);
  const auto error = space.zero();
  space.addCombination(factors, arnoldi.directions(), error);
  return space.onHost(error);
}

Array<double> withPeakOfOne(const Partition& partition, const Array<double>& x) {
  const double peak = largestMagnitude(partition, x);
  const bool isPositive = partition.comm().any(
      findFirst("Loxos::SlowModes::peak", length(x), [&](int i) { return x(i) == peak; }) >= 0);
  return tabulate<double>("Loxos::SlowModes::mode", length(x),
                          [&](int i) { return x(i) / (isPositive ? peak : -peak); });
}

}  // namespace

std::vector<SlowMode> findSlowModes(const LinearSystem& system, int count, const Array<double>& weights,
                                    const std::function<double(int, int)>& noise) {
  constexpr int mostModes = 100;  // the basis takes memory and time in proportion
  if (system.A.comm().firstDisagreement({1.0 * count}) || count < 1 || count > mostModes) {
    throw Error(concat("Loxos: the number of slow modes must be from 1 to ", mostModes,
                       ", and the same on all ranks."));
  }
  // In a continuous spectrum an extreme Ritz value is off by about 1 / steps^2, which makes three digits.
  const int steps = 30 + 4 * count;
  const VectorSpace space(system.A, 1);
  const auto rowWeights = space.from(weights);
  Arnoldi arnoldi(system, space, rowWeights, system.projectionUnder(space.view(rowWeights)),
                  Arnoldi::Purpose::Eigenvalues);
  std::vector<std::vector<double>> hessenberg;
  for (int j = 0; j < steps; ++j) {
    const Stage stage("slow modes");  // for each step, since a watcher may interrupt as a stage begins
    // The basis is empty or invariant, as it is at once with an exact solver.
    if (hessenberg.empty() || hessenberg.back().back() == 0) {
      const auto start = space.tabulate([&](int i, int) { return noise(i, j) / weights(i); });
      if (keptIfNew(arnoldi, arnoldi.add(start)).back() == 0) {
        break;
      }
    }
    hessenberg.push_back(keptIfNew(arnoldi, arnoldi.extend()));
  }
  std::vector<RitzPair> pairs = hessenbergEigenpairs(hessenberg);
  if (static_cast<int>(pairs.size()) < count) {
    throw Error(
        concat("Loxos: ", count, " slow modes were asked for, but this matrix has only ", pairs.size(), '.'));
  }
  const auto rateOf = [](const RitzPair& pair) { return std::abs(1.0 - pair.value); };
  std::stable_sort(pairs.begin(), pairs.end(),
                   [&](const RitzPair& a, const RitzPair& b) { return rateOf(a) > rateOf(b); });
  std::vector<SlowMode> modes(count);
  for (int k = 0; k < count; ++k) {
    modes[k] = {withPeakOfOne(system.A.partition(), combinationOf(space, arnoldi, pairs[k].vector)),
                rateOf(pairs[k])};
  }
  return modes;
}

}  // namespace Loxos::Details
