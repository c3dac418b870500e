#pragma once

#include "cycle/storage/Operators.hpp"

namespace Loxos::Details {

/// The ghosts that a sliced matrix reads. Slices without any are worked on while the others' are under way.
class GhostTraffic {
 public:
  GhostTraffic(const Halo& halo, const SweepOrder& columnOrder, std::initializer_list<SlicedRows> parts)
      : halo_(halo.relocated(columnOrder.positionOf, columnOrder.firstGhost())),
        isSilent_(halo.senders().empty() && halo.receivers().empty()) {
    if (!isSilent_) {
      needsGhosts_ = zeros<bool>("Loxos::Slice::needsGhosts", parts.begin()->numSlices());
      for (const SlicedRows& part : parts) {
        markSlicesWithGhosts(part, columnOrder.firstGhost(), needsGhosts_);
      }
    }
  }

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

/// Its transpose is applied by scattering, and not stored.
class HostTransfer : public Transfer {
 public:
  HostTransfer(const Matrix& M, const SweepOrder& rowOrder, const SweepOrder& columnOrder)
      : rowPartition_(M.rowPartition),
        columns_(M.columns),
        rows_(sliceRows(M.rows, rowOrder, columnOrder)),
        ghosts_(M.columns, columnOrder, {rows_}),
        copies_(separateChunks(rows_, rowOrder, columnOrder.firstGhost() + M.columns.numGhosts())) {}

  void add(double factor, Vectors x, Vectors y) const override {
    ghosts_.overlap(x, [&](SliceSet slices) {
      refreshCopies(copies_, x);
      addProduct(rows_, slices, factor, x, y);
    });
  }

  /// x = M^T y, where scatter(M) adds that to x.
  template <class Scatter>
  void applyTranspose(Vectors x, const Scatter& scatter) const {
    setToZero(vectorSize(), x);
    scatter(rows_);
    addCopiesToOriginals(copies_, x);
    ghosts_.addToOwners(x);
  }

  Matrix matrix(const SweepOrder& rowOrder, const SweepOrder& columnOrder) const override {
    return {rowPartition_, columns_, unsliceRows(rows_, copies_, rowOrder, columnOrder)};
  }

  void reserve(int width) override { ghosts_.reserve(width); }
  int vectorSize() const override { return copies_.end(); }
  double bytes() const override { return rows_.bytes(); }

 private:
  Partition rowPartition_;
  Halo columns_;
  SlicedRows rows_;
  GhostTraffic ghosts_;
  ChunkCopies copies_;
};

}  // namespace Loxos::Details
