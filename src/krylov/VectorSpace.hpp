#pragma once

#include <array>

#include "base/Vectors.hpp"
#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// One number for each vector of a block. A single vector has the first.
using ByColumn = std::array<double, blockWidth>;

inline ByColumn allColumns(double value) {
  ByColumn values;
  values.fill(value);
  return values;
}

using ColumnFlags = std::array<bool, blockWidth>;

/// One where a flag has this value, and zero elsewhere.
inline ByColumn oneWhere(const ColumnFlags& flags, bool value) {
  ByColumn mask;
  std::transform(flags.begin(), flags.end(), mask.begin(),
                 [=](bool flag) { return flag == value ? 1.0 : 0.0; });
  return mask;
}

/// The arithmetic of Krylov methods on the rows of a matrix, for one vector or a block. Each vector of a
/// block has its own coefficients. All that returns numbers is collective, and so is multiply().
class VectorSpace {
 public:
  /// Row by row, with room for the ghosts.
  using Vector = Array<double>;

  VectorSpace(Matrix A, int width);

  int width() const { return width_; }
  int numRows() const { return A_.numRows(); }
  Vectors view(const Vector& x) const { return {x.data(), width_}; }

  /// Its entries are unset.
  Vector create() const;
  Vector zero() const;
  /// entry(i, c) in row i of vector c.
  template <class Entry>
  void fill(const Vector& x, const Entry& entry) const {
    forEach("Loxos::Krylov::tabulate", numRows(), [&, width = width_](int i) {
      for (int c = 0; c < width; ++c) {
        x(startOf(i, width) + c) = entry(i, c);
      }
    });
  }
  template <class Entry>
  Vector tabulate(const Entry& entry) const {
    Vector x = create();
    fill(x, entry);
    return x;
  }

  /// A single vector with these entries.
  Vector from(const Array<double>& entries) const {
    return tabulate([&](int i, int) { return entries(i); });
  }

  /// y = A x
  void multiply(const Vector& x, const Vector& y) const;
  /// Sets y = A x, and returns x . y.
  ByColumn multiplyWithEnergy(const Vector& x, const Vector& y) const;
  /// d += alpha p, and then p = z + beta p, in one pass.
  void advanceAndTurn(const ByColumn& alpha, const Vector& d, const Vector& z, const ByColumn& beta,
                      const Vector& p) const;
  /// y = a x + b y. Where b is zero, y may be unset, and where a is, x may be.
  void combine(const ByColumn& a, const Vector& x, const ByColumn& b, const Vector& y) const;
  /// y += sum_j a[j] x[j]
  void addCombination(const std::vector<ByColumn>& a, const std::vector<Vector>& x, const Vector& y) const;
  /// y = x / weights, entry by entry.
  void unweigh(const Vector& weights, const Vector& x, const Vector& y) const;
  /// y = weights y - shift, entry by entry. An empty shift stands for zeros.
  void weigh(const Vector& weights, const Vector& y, const Vector& shift = {}) const;

  /// x[j] . y for each j, with one reduction.
  std::vector<ByColumn> dots(const std::vector<Vector>& x, const Vector& y) const;
  /// The 2-norm of weights x.
  ByColumn norm(const Vector& weights, const Vector& x) const;
  /// r -= alpha image. Returns the 2-norm of weights r.
  ByColumn reduce(const ByColumn& alpha, const Vector& image, const Vector& r, const Vector& weights) const;
  /// The largest magnitude.
  ByColumn largest(const Vector& x) const;
  /// The 2-norm, for entries whose squares may be beyond the range of double.
  ByColumn safeNorm(const Vector& x) const;

 private:
  /// Returns this rank's part of x . y.
  ByColumn multiplyHere(const Vector& x, const Vector& y) const;
  void clearPadding(const Vector& x) const;

  Matrix A_;
  int width_;
  int numPacks_;  ///< of blockWidth numbers. Zeros pad the last one of a single vector.
};

}  // namespace Loxos::Details
