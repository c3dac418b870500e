#include "solve/Operators.hpp"

namespace Loxos::Details {

GhostTraffic::GhostTraffic(const Halo& halo, const SweepOrder& columnOrder,
                           std::initializer_list<SlicedRows> parts)
    : halo_(halo.relocated(columnOrder.positionOf, columnOrder.firstGhost())),
      numSlices_(parts.begin()->numSlices()),
      vectorSize_(columnOrder.firstGhost() + halo.numGhosts()),
      isSilent_(halo.senders().empty() && halo.receivers().empty()) {
  if (!isSilent_) {
    const auto needsGhosts = needsGhosts_ = zeros<bool>("Loxos::Slice::needsGhosts", numSlices_);
    for (const SlicedRows& part : parts) {
      markSlicesWithGhosts(part, columnOrder.firstGhost(), needsGhosts);
    }
    boundary_ = select(
        "Loxos::Slice::boundary", numSlices_, KOKKOS_LAMBDA(int slice) { return needsGhosts(slice); });
  }
}

LevelOperator::LevelOperator(const Matrix& A, const SweepOrder& order, const Array<float>& smooth)
    : order_(order),
      sliced_(sliceOperator(A.rows, order, smooth)),
      ghosts_(A.columns, order, {sliced_.earlier, sliced_.later}) {
  order_.wave = {};
  order_.numEarlier = {};
  order_.isCoarse = {};
}

void LevelOperator::residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const {
  copyChunkBoundaries(sliced_, x);
  ghosts_.overlap(x, [&](SliceSet slices) { residualSlices(sliced_, slices, alpha, b, beta, x, r); });
}

void LevelOperator::sweep(Sweep sweep, Vectors b, Vectors x) const {
  const auto relax = [&](Phase phase) { sweepSlices(sliced_, order_, phase, sweep, b, x); };
  if (sweep != Sweep::ForwardFromZero) {
    copyChunkBoundaries(sliced_, x);
    ghosts_.exchangeDuring(x, [] {});
  }
  if (!order_.hasPhases) {
    relax(interiorPhase);
    return;
  }
  relax(sweep == Sweep::Backward ? fineBoundaryPhase : coarseBoundaryPhase);
  copyChunkBoundaries(sliced_, x);
  ghosts_.exchangeDuring(x, [&] { relax(interiorPhase); });
  relax(sweep == Sweep::Backward ? coarseBoundaryPhase : fineBoundaryPhase);
}

void LevelOperator::residualAfterFirstSweep(Vectors x, Vectors r) const {
  copyChunkBoundaries(sliced_, x);
  ghosts_.overlap(x, [&](SliceSet slices) { multiplySlices(sliced_.later, slices, -1, x, false, r); });
}

}  // namespace Loxos::Details
