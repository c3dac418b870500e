#include "solve/Operators.hpp"

namespace Loxos::Details {

GhostTraffic::GhostTraffic(const Halo& halo, const SweepOrder& columnOrder, const SlicedRows& rows)
    : halo_(halo.relocated(columnOrder.positionOf, columnOrder.firstGhost())),
      numSlices_(rows.numSlices()),
      vectorSize_(columnOrder.firstGhost() + halo.numGhosts()),
      isSilent_(halo.senders().empty() && halo.receivers().empty()) {
  if (!isSilent_) {
    const auto needsGhosts = needsGhosts_ = slicesWithGhosts(rows, columnOrder.firstGhost());
    boundary_ = select(
        "Loxos::Slice::boundary", numSlices_, KOKKOS_LAMBDA(int slice) { return needsGhosts(slice); });
  }
}

LevelOperator::LevelOperator(const Matrix& A, const SweepOrder& order, const Array<float>& smooth)
    : order_(order), sliced_(sliceOperator(A.rows, order, smooth)), ghosts_(A.columns, order, sliced_.later) {
  order_.wave = {};
  order_.numEarlier = {};
}

void LevelOperator::residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const {
  copyChunkBoundaries(sliced_, x);
  ghosts_.overlap(x, [&](SliceSet slices) { residualSlices(sliced_, slices, alpha, b, beta, x, r); });
}

void LevelOperator::sweep(Sweep sweep, Vectors b, Vectors x) const {
  if (sweep != Sweep::ForwardFromZero) {
    copyChunkBoundaries(sliced_, x);
    ghosts_.exchange(x);
  }
  sweepSlices(sliced_, order_.chunkSlices, sweep, b, x);
}

void LevelOperator::residualAfterFirstSweep(Vectors x, Vectors r) const {
  copyChunkBoundaries(sliced_, x);
  ghosts_.overlap(x, [&](SliceSet slices) { multiplySlices(sliced_.later, slices, -1, x, false, r); });
}

}  // namespace Loxos::Details
