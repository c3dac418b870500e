#include "cycle/storage/Operators.hpp"

namespace Loxos::Details {

GhostTraffic::GhostTraffic(const Halo& halo, const SweepOrder& columnOrder,
                           std::initializer_list<SlicedRows> parts)
    : halo_(halo.relocated(columnOrder.positionOf, columnOrder.firstGhost())),
      isSilent_(halo.senders().empty() && halo.receivers().empty()) {
  if (!isSilent_) {
    needsGhosts_ = zeros<bool>("Loxos::Slice::needsGhosts", parts.begin()->numSlices());
    for (const SlicedRows& part : parts) {
      markSlicesWithGhosts(part, columnOrder.firstGhost(), needsGhosts_);
    }
  }
}

Transfer::Transfer(const Matrix& M, const SweepOrder& rowOrder, const SweepOrder& columnOrder)
    : rowPartition_(M.rowPartition),
      columns_(M.columns),
      rows_(sliceRows(M.rows, rowOrder, columnOrder)),
      ghosts_(M.columns, columnOrder, {rows_}),
      copies_(separateChunks(rows_, rowOrder, columnOrder.firstGhost() + M.columns.numGhosts())) {}

void Transfer::add(double factor, Vectors x, Vectors y) const {
  ghosts_.overlap(x, [&](SliceSet slices) {
    refreshCopies(copies_, x);
    addProduct(rows_, slices, factor, x, y);
  });
}

LevelOperator::LevelOperator(const Matrix& A, const SweepOrder& order, const Array<float>& nearNull,
                             Precision precision)
    : order_(order),
      sliced_(sliceOperator(A.rows, order, nearNull, precision)),
      ghosts_(A.columns, order, {sliced_.earlier, sliced_.later}) {
  order_.wave = {};
  order_.numEarlier = {};
}

void LevelOperator::residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const {
  refreshCopies(sliced_.copies, x);
  ghosts_.overlap(x, [&](SliceSet slices) { residualSlices(sliced_, slices, alpha, b, beta, x, r); });
}

void LevelOperator::sweep(Sweep sweep, Vectors b, Vectors x) const {
  const auto relax = [&](Phase phase) { sweepSlices(sliced_, order_, phase, sweep, b, x); };
  if (sweep != Sweep::ForwardFromZero) {
    refreshCopies(sliced_.copies, x);
    ghosts_.exchangeDuring(x, [] {});
  }
  if (!order_.hasPhases) {
    relax(interiorPhase);
    return;
  }
  relax(sweep == Sweep::Backward ? fineBoundaryPhase : coarseBoundaryPhase);
  refreshCopies(sliced_.copies, x);
  ghosts_.exchangeDuring(x, [&] { relax(interiorPhase); });
  relax(sweep == Sweep::Backward ? coarseBoundaryPhase : fineBoundaryPhase);
}

void LevelOperator::restrictResidual(const Transfer& P, Iterate iterate, Vectors b, Vectors x,
                                     Vectors coarse) const {
  refreshCopies(sliced_.copies, x);
  P.applyTranspose(coarse, [&](const SlicedRows& rows) {
    ghosts_.overlap(
        x, [&](SliceSet slices) { restrictSlices(sliced_, rows, order_, slices, iterate, b, x, coarse); });
  });
}

}  // namespace Loxos::Details
