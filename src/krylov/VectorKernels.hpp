#pragma once

#include "distributed/PlacedMatrix.hpp"

namespace Loxos::Details {

/// A rank's own share of the arithmetic that VectorSpace describes, on the host or on the device. Only the
/// products with the matrix are collective.
class VectorKernels {
 public:
  using Vector = PlacedArray<double>;

  virtual ~VectorKernels() = default;

  virtual Vector create() const = 0;
  virtual void multiply(const Vector& x, const Vector& y) const = 0;
  virtual ByColumn multiplyWithEnergy(const Vector& x, const Vector& y) const = 0;
  virtual void advanceAndTurn(const ByColumn& alpha, const Vector& d, const Vector& z, const ByColumn& beta,
                              const Vector& p) const = 0;
  virtual void combine(const ByColumn& a, const Vector& x, const ByColumn& b, const Vector& y) const = 0;
  virtual void addCombination(const std::vector<ByColumn>& a, const std::vector<Vector>& x,
                              const Vector& y) const = 0;
  virtual void unweigh(const Vector& weights, const Vector& x, const Vector& y) const = 0;
  virtual void weigh(const Vector& weights, const Vector& y, const Vector& shift) const = 0;
  virtual std::vector<ByColumn> dots(const std::vector<Vector>& x, const Vector& y) const = 0;
  virtual ByColumn largest(const Vector& x, const Vector& units) const = 0;

  // These return squared norms.
  virtual ByColumn weightedSquares(const Vector& weights, const Vector& x) const = 0;
  virtual ByColumn scaledSquares(const ByColumn& factors, const Vector& x) const = 0;
  virtual ByColumn reduce(const ByColumn& alpha, const Vector& image, const Vector& r,
                          const Vector& weights) const = 0;
};

std::shared_ptr<const VectorKernels> hostVectorKernels(const PlacedMatrix& A, int width);
std::shared_ptr<const VectorKernels> deviceVectorKernels(const PlacedMatrix& A, int width);

}  // namespace Loxos::Details
