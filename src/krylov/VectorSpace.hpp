#pragma once

#include <array>

#include "krylov/VectorKernels.hpp"

namespace Loxos::Details {

using ColumnFlags = std::array<bool, blockWidth>;

/// One where a flag has this value, and zero elsewhere.
inline ByColumn oneWhere(const ColumnFlags& flags, bool value) {
  ByColumn mask;
  std::transform(flags.begin(), flags.end(), mask.begin(),
                 [=](bool flag) { return flag == value ? 1.0 : 0.0; });
  return mask;
}

/// The arithmetic of Krylov methods on the rows of a matrix, for one vector or a block. Each vector of a
/// block has its own coefficients. The vectors lie where the matrix does, and only the numbers that a method
/// returns leave the device. All that returns numbers is collective, and so is multiply().
class VectorSpace {
 public:
  /// Row by row, with room for the ghosts.
  using Vector = VectorKernels::Vector;

  VectorSpace(const PlacedMatrix& A, int width);

  int width() const { return width_; }
  int numRows() const { return partition_.numOwned(); }
  Vectors view(const Vector& x) const { return {x.data(), width_, memory_}; }
  /// For portable kernels.
  Columns<const double> read(const Vector& x) const { return view(x).readColumns(); }

  /// Its entries are unset.
  Vector create() const { return kernels_->create(); }
  Vector constant(double value) const;
  Vector zero() const { return constant(0); }
  Vector copyOf(const Vector& x) const;
  /// entry(i, c) in row i of vector c, by a portable kernel that reads only this space's memory.
  template <class Entry>
  void fill(const Vector& x, const Entry& entry) const {
    fillColumns(numRows(), view(x).columns(), entry);
  }

  // These three cross the link if the vectors are on the device.

  /// The host computes entry(i, c).
  template <class Entry>
  Vector tabulate(const Entry& entry) const {
    Vector x = create();
    const Array<double> values =
        memory_ == Memory::Host ? x.onHost()
                                : uninitialized<double>("Loxos::Krylov::entries", startOf(numRows(), width_));
    forEach("Loxos::Krylov::tabulate", numRows(), [&, width = width_](int i) {
      for (int c = 0; c < width; ++c) {
        values(startOf(i, width) + c) = entry(i, c);
      }
    });
    if (memory_ == Memory::Device) {
      copyToDevice(x.data(), values.data(), view(x).bytesOf(numRows()));
    }
    return x;
  }
  /// Each vector has these entries.
  Vector from(const Array<double>& entries) const {
    return tabulate([&](int i, int) { return entries(i); });
  }
  /// The owned rows. On the host they are those of x itself.
  Array<double> onHost(const Vector& x) const { return slice(x.onHost(), 0, startOf(numRows(), width_)); }

  /// y = A x
  void multiply(const Vector& x, const Vector& y) const { kernels_->multiply(x, y); }
  /// Sets y = A x, and returns x . y.
  ByColumn multiplyWithEnergy(const Vector& x, const Vector& y) const;
  /// d += alpha p, and then p = z + beta p, in one pass.
  void advanceAndTurn(const ByColumn& alpha, const Vector& d, const Vector& z, const ByColumn& beta,
                      const Vector& p) const {
    kernels_->advanceAndTurn(alpha, d, z, beta, p);
  }
  /// y = a x + b y. Where b is zero, y may be unset, and where a is, x may be.
  void combine(const ByColumn& a, const Vector& x, const ByColumn& b, const Vector& y) const {
    kernels_->combine(a, x, b, y);
  }
  /// y += sum_j a[j] x[j]
  void addCombination(const std::vector<ByColumn>& a, const std::vector<Vector>& x, const Vector& y) const {
    kernels_->addCombination(a, x, y);
  }
  /// y = x / weights, entry by entry.
  void unweigh(const Vector& weights, const Vector& x, const Vector& y) const {
    kernels_->unweigh(weights, x, y);
  }
  /// y = weights y - shift, entry by entry. An empty shift stands for zeros.
  void weigh(const Vector& weights, const Vector& y, const Vector& shift = {}) const {
    kernels_->weigh(weights, y, shift);
  }

  /// x[j] . y for each j, with one reduction.
  std::vector<ByColumn> dots(const std::vector<Vector>& x, const Vector& y) const;
  /// The 2-norm of weights x.
  ByColumn norm(const Vector& weights, const Vector& x) const;
  /// r -= alpha image. Returns the 2-norm of weights r.
  ByColumn reduce(const ByColumn& alpha, const Vector& image, const Vector& r, const Vector& weights) const;
  /// The largest magnitude of x / units. Empty units stand for ones.
  ByColumn largest(const Vector& x, const Vector& units = {}) const;
  /// The 2-norm, for entries whose squares may be beyond the range of double.
  ByColumn safeNorm(const Vector& x) const;

 private:
  ByColumn rootOfSums(ByColumn squares) const;

  Partition partition_;
  Memory memory_;
  int width_;
  std::shared_ptr<const VectorKernels> kernels_;
};

}  // namespace Loxos::Details
