#pragma once

#include "cycle/storage/Reordering.hpp"
#include "cycle/storage/SliceKernels.hpp"
#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// The ghosts that a sliced matrix reads. Slices without any are worked on while the others' are under way.
class GhostTraffic {
 public:
  GhostTraffic(const Halo& halo, const SweepOrder& columnOrder, std::initializer_list<SlicedRows> parts);

  /// Calls work(slices) until all slices are covered, with the ghosts of x current for those that need them.
  template <class Work>
  void overlap(Vectors x, const Work& work) const {
    if (isSilent_) {
      work(SliceSet());
      return;
    }
    exchangeDuring(x, [&] { work(SliceSet{needsGhosts_.data(), false}); });
    work(SliceSet{needsGhosts_.data(), true});
  }

  /// Exchanges the ghosts of x, and does `work`, which must not read them, meanwhile.
  template <class Work>
  void exchangeDuring(Vectors x, const Work& work) const {
    halo_.begin(x.data, x.width);
    work();
    halo_.finish(x.data, x.width);
  }

  void addToOwners(Vectors x) const { halo_.addToOwners(x.data, x.width); }
  void reserve(int width) const { halo_.reserve(width * sizeof(double)); }

 private:
  Halo halo_;
  bool isSilent_;
  Array<bool> needsGhosts_;
};

/// A matrix between the sweep orders of two levels. Its transpose is applied by scattering, and not stored.
class Transfer {
 public:
  Transfer(const Matrix& M, const SweepOrder& rowOrder, const SweepOrder& columnOrder);

  /// y += factor M x
  void add(double factor, Vectors x, Vectors y) const;

  /// x = M^T y, where scatter(M) adds that to x.
  template <class Scatter>
  void applyTranspose(Vectors x, const Scatter& scatter) const {
    setToZero(vectorSize(), x);
    scatter(rows_);
    addCopiesToOriginals(copies_, x);
    ghosts_.addToOwners(x);
  }

  /// M as it is applied, in single precision.
  Matrix matrix(const SweepOrder& rowOrder, const SweepOrder& columnOrder) const {
    return {rowPartition_, columns_, unsliceRows(rows_, copies_, rowOrder, columnOrder)};
  }

  void reserve(int width) const { ghosts_.reserve(width); }
  /// The positions that x must have.
  int vectorSize() const { return copies_.end(); }
  double bytes() const { return rows_.bytes(); }

 private:
  Partition rowPartition_;
  Halo columns_;
  SlicedRows rows_;
  GhostTraffic ghosts_;
  ChunkCopies copies_;
};

/// A level's matrix in its sweep order.
class LevelOperator {
 public:
  LevelOperator(const Matrix& A, const SweepOrder& order, const Array<float>& nearNull, Precision precision);

  /// Takes other values for the same pattern. Copies of this object share them.
  void refill(const Matrix& A, const Array<float>& nearNull) {
    refillOperator(sliced_, A.rows, order_, nearNull);
  }

  /// r = alpha b - beta A x. r may be b.
  void residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const;
  void sweep(Sweep sweep, Vectors b, Vectors x) const;
  /// coarse = P^T (b - A x)
  void restrictResidual(const Transfer& P, Iterate iterate, Vectors b, Vectors x, Vectors coarse) const;

  void reserve(int width) const { ghosts_.reserve(width); }
  const SweepOrder& order() const { return order_; }
  int numPositions() const { return order_.numPositions(); }
  int vectorSize() const { return sliced_.copies.end(); }
  double bytes() const { return sliced_.earlier.bytes() + sliced_.later.bytes() + vectorBytes(); }
  double vectorBytes() const { return static_cast<double>(numPositions()) * sizeof(double); }

 private:
  SweepOrder order_;
  SlicedOperator sliced_;
  GhostTraffic ghosts_;
};

/// Memory for one vector of a level and, once asked for, a block of them.
class Workspace {
 public:
  /// Allocates at most once for each width.
  void reserve(int positions, int width) {
    Array<double>& storage = width == 1 ? single_ : block_;
    if (storage.size() == 0) {
      storage = zeros<double>("Loxos::Cycle::vector", startOf(positions, width) + 1);
    }
  }

  Vectors operator()(int width) const { return {(width == 1 ? single_ : block_).data(), width}; }

 private:
  Array<double> single_;
  Array<double> block_;
};

}  // namespace Loxos::Details
