#include "krylov/VectorSpace.hpp"

#include <cfloat>
#include <cmath>

namespace Loxos::Details {
namespace {

struct ConstantEntries {
  double value;

  KOKKOS_INLINE_FUNCTION double operator()(int /*row*/, int /*column*/) const { return value; }
};

}  // namespace

VectorSpace::VectorSpace(const PlacedMatrix& A, int width)
    : partition_(A.partition()),
      memory_(A.memory()),
      width_(width),
      kernels_(memory_ == Memory::Host ? hostVectorKernels(A, width) : deviceVectorKernels(A, width)) {}

VectorSpace::Vector VectorSpace::constant(double value) const {
  Vector x = create();
  fill(x, ConstantEntries{value});
  return x;
}

VectorSpace::Vector VectorSpace::copyOf(const Vector& x) const {
  Vector y = create();
  combine(allColumns(1), x, {}, y);
  return y;
}

ByColumn VectorSpace::multiplyWithEnergy(const Vector& x, const Vector& y) const {
  ByColumn energies = kernels_->multiplyWithEnergy(x, y);
  partition_.comm().sumInPlace(energies.data(), width_);
  return energies;
}

std::vector<ByColumn> VectorSpace::dots(const std::vector<Vector>& x, const Vector& y) const {
  std::vector<ByColumn> sums = kernels_->dots(x, y);
  partition_.comm().sumInPlace(sums.front().data(), static_cast<int>(x.size()) * blockWidth);
  return sums;
}

ByColumn VectorSpace::rootOfSums(ByColumn squares) const {
  partition_.comm().sumInPlace(squares.data(), blockWidth);
  for (double& square : squares) {
    square = std::sqrt(square);
  }
  return squares;
}

ByColumn VectorSpace::norm(const Vector& weights, const Vector& x) const {
  return rootOfSums(kernels_->weightedSquares(weights, x));
}

ByColumn VectorSpace::reduce(const ByColumn& alpha, const Vector& image, const Vector& r,
                             const Vector& weights) const {
  return rootOfSums(kernels_->reduce(alpha, image, r, weights));
}

ByColumn VectorSpace::largest(const Vector& x, const Vector& units) const {
  ByColumn values = kernels_->largest(x, units);
  const std::vector<double> ofAll = partition_.comm().max(std::vector(values.begin(), values.end()));
  std::copy(ofAll.begin(), ofAll.end(), values.begin());
  return values;
}

ByColumn VectorSpace::safeNorm(const Vector& x) const {
  ByColumn units = largest(x);
  ByColumn inverses{};
  for (int c = 0; c < width_; ++c) {
    inverses[c] = 1 / (units[c] = max(units[c], DBL_MIN));
  }
  ByColumn norms = rootOfSums(kernels_->scaledSquares(inverses, x));
  std::transform(norms.begin(), norms.end(), units.begin(), norms.begin(), std::multiplies<>());
  return norms;
}

}  // namespace Loxos::Details
