#pragma once

#include <cmath>

#include "krylov/VectorSpace.hpp"
#include "solve/Loxos_Details_ColumnAlgebra.hpp"

namespace Loxos::Details {

/// The arithmetic of VectorSpace on up to blockWidth columns of a user's own vectors. It is collective.
class ColumnSpace {
 public:
  using Vector = ColumnAlgebra::Block;
  using Norm = ColumnAlgebra::Norm;

  ColumnSpace(ColumnAlgebra& algebra, int width) : algebra_(algebra), width_(width) {}

  ColumnAlgebra& algebra() const { return algebra_; }
  int width() const { return width_; }

  Vector create() const { return algebra_.create(width_); }
  Vector zero() const {
    Vector x = create();
    scale({}, x);
    return x;
  }
  Vector copyOf(const Vector& x) const {
    Vector y = create();
    combine(allColumns(1), x, {}, y);
    return y;
  }

  void combine(const ByColumn& a, const Vector& x, const ByColumn& b, const Vector& y) const {
    algebra_.combine(listOf(a), x, listOf(b), y);
  }
  void scale(const ByColumn& factor, const Vector& x) const { combine({}, x, factor, x); }
  void addCombination(const std::vector<ByColumn>& a, const std::vector<Vector>& x, const Vector& y) const {
    for (std::size_t j = 0; j < a.size(); ++j) {
      combine(a[j], x[j], allColumns(1), y);
    }
  }
  void advanceAndTurn(const ByColumn& alpha, const Vector& d, const Vector& z, const ByColumn& beta,
                      const Vector& p) const {
    algebra_.advanceAndTurn(listOf(alpha), d, z, listOf(beta), p);
  }

  /// b - A x
  Vector residualOf(const Vector& b, const Vector& x) const {
    Vector r = create();
    algebra_.multiply(x, r);
    combine(allColumns(1), b, allColumns(-1), r);
    return r;
  }
  ByColumn multiplyWithEnergy(const Vector& x, const Vector& y) const {
    return byColumn(algebra_.multiplyWithEnergy(x, y));
  }
  ByColumn reduce(const ByColumn& alpha, const Vector& image, const Vector& r) const {
    return byColumn(algebra_.reduce(listOf(alpha), image, r));
  }

  std::vector<ByColumn> dots(const std::vector<Vector>& x, const Vector& y) const {
    const std::vector<ColumnAlgebra::Numbers> lists = algebra_.dots(x, y);
    std::vector<ByColumn> products(lists.size());
    std::transform(lists.begin(), lists.end(), products.begin(), byColumn);
    return products;
  }
  ByColumn norm(const Vector& x, Norm kind = Norm::Two) const { return byColumn(algebra_.norms(x, kind)); }

  /// For each size, 1 if its square is far from overflow and underflow, and otherwise the power of two that
  /// brings it near 1.
  ByColumn factorsIntoRange(ByColumn sizes) const {
    const double largest = algebra_.range().largest;
    const double limit = std::sqrt(std::sqrt(largest));
    for (double& size : sizes) {
      const bool isFar = size > limit || size < 1 / limit;
      size = isFar && std::isnormal(size) && size > 1 / largest ? std::ldexp(1.0, -std::ilogb(size)) : 1.0;
    }
    return sizes;
  }

  /// The 2-norm, for entries whose squares may be beyond the range of the scalar type.
  ByColumn safeNorm(const Vector& x) const {
    const ByColumn factors = factorsIntoRange(norm(x, Norm::Largest));
    if (factors == allColumns(1)) {
      return norm(x);
    }
    const Vector scaled = create();
    combine(factors, x, {}, scaled);
    return ratioOf(norm(scaled), factors);
  }

  static ByColumn ratioOf(ByColumn a, const ByColumn& b) {
    std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::divides<>());
    return a;
  }

 private:
  ColumnAlgebra::Numbers listOf(const ByColumn& values) const {
    return {values.begin(), values.begin() + width_};
  }
  static ByColumn byColumn(const ColumnAlgebra::Numbers& list) {
    ByColumn values{};
    std::copy(list.begin(), list.end(), values.begin());
    return values;
  }

  ColumnAlgebra& algebra_;
  int width_;
};

}  // namespace Loxos::Details
