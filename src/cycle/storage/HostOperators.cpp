#include "cycle/storage/HostTransfer.hpp"
#include "sparse/ColumnKernels.hpp"

namespace Loxos::Details {
namespace {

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
    const bool isForward = sweep != Sweep::Backward;
    if (sweep != Sweep::ForwardFromZero) {
      refreshCopies(sliced_.copies, x);
      ghosts_.exchangeDuring(x, [] {});
    }
    if (!order().hasPhases) {
      relax(interiorPhase);
      return;
    }
    relax(isForward ? coarseBoundaryPhase : fineBoundaryPhase);
    refreshCopies(sliced_.copies, x);
    ghosts_.exchangeDuring(x, [&] { relax(interiorPhase); });
    relax(isForward ? fineBoundaryPhase : coarseBoundaryPhase);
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
