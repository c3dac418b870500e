#include "cycle/storage/Operators.hpp"
#include "sparse/ColumnKernels.hpp"

namespace Loxos::Details {
namespace {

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

class HostOperator : public LevelOperator {
 public:
  HostOperator(const Matrix& A, const SweepOrder& order, const Array<float>& nearNull, Precision precision)
      : LevelOperator(order),
        sliced_(sliceOperator(A.rows, order, nearNull, precision)),
        ghosts_(A.columns, order, {sliced_.earlier, sliced_.later}) {}

  void refill(const Matrix& A, const Array<float>& nearNull) override {
    refillOperator(sliced_, A.rows, order(), nearNull);
  }

  std::shared_ptr<Transfer> transferOf(const Matrix& M, const SweepOrder& columnOrder) const override {
    return std::make_shared<HostTransfer>(M, order(), columnOrder);
  }

  void residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const override {
    refreshCopies(sliced_.copies, x);
    ghosts_.overlap(x, [&](SliceSet slices) { residualSlices(sliced_, slices, alpha, b, beta, x, r); });
  }

  void sweep(Sweep sweep, Vectors b, Vectors x) const override {
    const auto relax = [&](Phase phase) { sweepSlices(sliced_, order(), phase, sweep, b, x); };
    if (sweep.start != Sweep::Start::Zero) {
      refreshCopies(sliced_.copies, x);
      ghosts_.exchangeDuring(x, [] {});
    } else if (!sweep.isForward && sliced_.isAtCut.size() > 0) {
      setToZero(vectorSize(), x);
    }
    if (!order().hasPhases) {
      relax(interiorPhase);
      return;
    }
    relax(sweep.isForward ? coarseBoundaryPhase : fineBoundaryPhase);
    refreshCopies(sliced_.copies, x);
    ghosts_.exchangeDuring(x, [&] { relax(interiorPhase); });
    relax(sweep.isForward ? fineBoundaryPhase : coarseBoundaryPhase);
  }

  void restrictResidual(const Transfer& P, Iterate iterate, Vectors b, Vectors x,
                        Vectors coarse) const override {
    refreshCopies(sliced_.copies, x);
    static_cast<const HostTransfer&>(P).applyTranspose(coarse, [&](const SlicedRows& rows) {
      ghosts_.overlap(
          x, [&](SliceSet slices) { restrictSlices(sliced_, rows, order(), slices, iterate, b, x, coarse); });
    });
  }

  double dot(Vectors x, Vectors y) const override { return localDot(numPositions(), x.data, y.data); }

  void reserve(int width) override { ghosts_.reserve(width); }
  int vectorSize() const override { return sliced_.copies.end(); }
  double bytes() const override { return sliced_.earlier.bytes() + sliced_.later.bytes() + vectorBytes(); }

 private:
  SlicedOperator sliced_;
  GhostTraffic ghosts_;
};

}  // namespace

std::shared_ptr<LevelOperator> hostOperator(const Matrix& A, const SweepOrder& order,
                                            const Array<float>& nearNull, Precision precision) {
  return std::make_shared<HostOperator>(A, order, nearNull, precision);
}

}  // namespace Loxos::Details
