#pragma once

#include "kernels/SliceKernels.hpp"
#include "parallel/Matrix.hpp"

namespace Loxos::Details {

/// The ghosts that a sliced matrix reads. Slices without any are worked on while the others' are under way.
class GhostTraffic {
 public:
  GhostTraffic() = default;
  GhostTraffic(const Halo& halo, const SweepOrder& columnOrder, std::initializer_list<SlicedRows> parts);

  /// Calls work(slices) until all slices are covered, with the ghosts of x current for those that need them.
  template <class Work>
  void overlap(Vectors x, const Work& work) const {
    if (isSilent_) {
      work(SliceSet{numSlices_, nullptr, nullptr});
      return;
    }
    exchangeDuring(x, [&] { work(SliceSet{numSlices_, nullptr, needsGhosts_.data()}); });
    work(SliceSet{length(boundary_), boundary_.data(), nullptr});
  }

  /// Exchanges the ghosts of x, and does `work`, which must not read them, meanwhile.
  template <class Work>
  void exchangeDuring(Vectors x, const Work& work) const {
    halo_.begin(x.data, x.width);
    work();
    halo_.finish(x.data, x.width);
  }

  void reserve(int width) const { halo_.reserve(width * sizeof(double)); }

  /// The positions that x must have.
  int vectorSize() const { return vectorSize_; }

 private:
  Halo halo_;
  int numSlices_ = 0;
  int vectorSize_ = 0;
  bool isSilent_ = true;
  Array<bool> needsGhosts_;
  Array<int> boundary_;
};

/// A matrix between the sweep orders of two levels.
class Transfer {
 public:
  Transfer(const Matrix& M, const SweepOrder& rowOrder, const SweepOrder& columnOrder)
      : rows_(sliceRows(M.rows, rowOrder, columnOrder)), ghosts_(M.columns, columnOrder, {rows_}) {}

  /// y = M x
  void apply(Vectors x, Vectors y) const { multiply(1, x, false, y); }
  /// y += factor M x
  void add(double factor, Vectors x, Vectors y) const { multiply(factor, x, true, y); }

  const GhostTraffic& ghosts() const { return ghosts_; }
  double bytes() const { return rows_.bytes(); }

 private:
  void multiply(double factor, Vectors x, bool accumulate, Vectors y) const {
    ghosts_.overlap(x, [&](SliceSet slices) { multiplySlices(rows_, slices, factor, x, accumulate, y); });
  }

  SlicedRows rows_;
  GhostTraffic ghosts_;
};

/// A level's matrix in its sweep order.
class LevelOperator {
 public:
  LevelOperator(const Matrix& A, const SweepOrder& order, const Array<float>& smooth);

  /// r = alpha b - beta A x. r may be b.
  void residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const;
  void sweep(Sweep sweep, Vectors b, Vectors x) const;
  /// b - A x right after a sweep from zero, at half the cost.
  void residualAfterFirstSweep(Vectors x, Vectors r) const;

  const SweepOrder& order() const { return order_; }
  const GhostTraffic& ghosts() const { return ghosts_; }
  int numPositions() const { return order_.numPositions(); }
  int vectorSize() const { return sliced_.firstCopy + length(sliced_.copiedPositions); }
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
