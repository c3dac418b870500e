#include "krylov/SlowModes.hpp"

#include <cfloat>
#include <cmath>

#include "base/Entrywise.hpp"
#include "base/Stage.hpp"
#include "base/Text.hpp"
#include "krylov/VectorSpace.hpp"
#include "sparse/DenseEigenproblems.hpp"

namespace Loxos::Details {
namespace {

/// Arnoldi's method on A M, whose residuals r can be kept in the range of a singular matrix. The errors are
/// M r. Where CG is valid, the inner product is that of M, in which A M is symmetric.
class Arnoldi {
 public:
  using Vector = VectorSpace::Vector;

  Arnoldi(const LinearSystem& system, const VectorSpace& space, const Array<double>& weights)
      : system_(system),
        space_(space),
        weights_(space.from(weights)),
        projectOntoRange_(system.projectionUnder(space.view(weights_))) {}

  int size() const { return static_cast<int>(residuals_.size()); }

  /// Orthogonalises r, and adds it to the basis unless only rounding is left. Returns its coefficients.
  std::vector<double> add(const Vector& r) {
    std::vector<double> coefficients(size() + 1, 0.0);
    const double before = space_.norm(weights_, r)[0];
    for (int pass = 0; pass < 2; ++pass) {
      if (projectOntoRange_) {
        projectOntoRange_(space_.view(r));
      }
      for (int j = 0; j < size(); ++j) {
        const double share = product(residuals_[j], errors_[j], r);
        space_.combine(allColumns(-share), residuals_[j], allColumns(1), r);
        coefficients[j] += share;
      }
    }
    if (space_.norm(weights_, r)[0] > std::sqrt(DBL_EPSILON) * before) {
      const Vector z = space_.create();
      system_.precondition(space_.view(r), space_.view(z));
      if (const double square = product(r, z, r); square > 0) {
        coefficients.back() = std::sqrt(square);
        for (const Vector& v : {r, z}) {
          space_.combine({}, v, allColumns(1 / coefficients.back()), v);
        }
        residuals_.push_back(r);
        errors_.push_back(z);
      }
    }
    return coefficients;
  }

  /// A M times vector j of the basis.
  Vector image(int j) const {
    Vector r = space_.create();
    space_.multiply(errors_[j], r);
    return r;
  }

  Array<double> errorOf(const std::vector<double>& coefficients) const {
    const Vector error = space_.zero();
    for (std::size_t j = 0; j < coefficients.size(); ++j) {
      space_.combine(allColumns(coefficients[j]), errors_[j], allColumns(1), error);
    }
    return slice(error, 0, space_.numRows());
  }

 private:
  /// The inner product of r, whose error is z, with s.
  double product(const Vector& r, const Vector& z, const Vector& s) const {
    if (system_.allowsCG) {
      return system_.sign * space_.dots({z}, s).front()[0];
    }
    const Vector weighted = space_.tabulate([&](int i, int) { return r(i) * weights_(i) * weights_(i); });
    return space_.dots({weighted}, s).front()[0];
  }

  const LinearSystem& system_;
  const VectorSpace& space_;
  Vector weights_;
  Projection projectOntoRange_;
  std::vector<Vector> residuals_;
  std::vector<Vector> errors_;
};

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
  const Stage stage("slow modes");
  // In a continuous spectrum an extreme Ritz value is off by about 1 / steps^2, which makes three digits.
  const int steps = 30 + 4 * count;
  const VectorSpace space(system.A, 1);
  Arnoldi basis(system, space, weights);
  std::vector<std::vector<double>> hessenberg;
  for (int j = 0; j < steps; ++j) {
    if (j == basis.size()) {  // the basis is invariant, as it is at once with an exact solver
      basis.add(space.tabulate([&](int i, int) { return noise(i, j) / weights(i); }));
    }
    if (j == basis.size()) {
      break;
    }
    hessenberg.push_back(basis.add(basis.image(j)));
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
    modes[k] = {withPeakOfOne(system.A.rowPartition, basis.errorOf(pairs[k].vector)), rateOf(pairs[k])};
  }
  return modes;
}

}  // namespace Loxos::Details
