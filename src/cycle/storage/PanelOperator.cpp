#include "cycle/storage/HostTransfer.hpp"
#include "panels/PanelKernels.hpp"
#include "sparse/ColumnKernels.hpp"

namespace Loxos::Details {
namespace {

static_assert(panelHeight == sliceHeight, "a transfer has a slice for each panel");

SweepOrder asSweepOrder(const PanelOrder& panels) {
  SweepOrder order;
  order.chunks = panels.chunks;
  order.positionOf = panels.positionOf;
  order.rowAt = panels.rowAt;
  order.phaseSlices = offsetsOf("Loxos::Order::phaseSlices", panels.chunks.count() * numPhases, [&](int k) {
    const RowRange own = panels.panelsOf(k / numPhases);
    return k % numPhases == interiorPhase ? own.end - own.begin : 0;
  });
  return order;
}

/// Block Gauss-Seidel on `Width` vectors. A panel cannot read the transposed entries of later ones, so these
/// add their part of the product to `sums` as they pass.
template <int Width>
struct BlockSweeps {
  using Entries = PanelEntries<double, Width>;

  /// Leaves in `sums` what the transposed entries add to A x.
  void forwardFromZero() const {
    sweepPanels<1, Width>("Loxos::Panels::forward", A, x,
                          [*this](const auto& view, int p) LOXOS_INLINE_LAMBDA {
                            Entries known;
                            known.store(sums, p);
                            view.addEarlier(p, x, known);
                            relax(view, p, known).scatter(view.transposed, p, sums);
                          });
  }

  /// Turns the `sums` that forwardFromZero() has left into A x - b.
  void defectAfterForwardFromZero() const {
    A.halo.exchange(x, Width);
    forPanels("Loxos::Panels::defect", A, [*this](const auto& view, int p) LOXOS_INLINE_LAMBDA {
      Entries defect = Entries(sums, p) + view.template leftOut<Width>(p, x);
      defect.addProduct(view.later, p, x);
      defect.store(sums, p);
    });
  }

  void forward() const {
    A.halo.exchange(x, Width);
    forPanels("Loxos::Panels::oldValues", A, [*this](const auto& view, int p) LOXOS_INLINE_LAMBDA {
      Entries old = view.template leftOut<Width>(p, x);
      old.addProduct(view.later, p, x);
      old.store(sums, p);
      Entries(x, p).scatter(view.transposed, p, sums);
    });
    sweepPanels<1, Width>("Loxos::Panels::forward", A, x,
                          [*this](const auto& view, int p) LOXOS_INLINE_LAMBDA {
                            Entries known(sums, p);
                            view.addEarlier(p, x, known);
                            relax(view, p, known);
                          });
  }

  void backward() const {
    A.halo.exchange(x, Width);
    forPanels("Loxos::Panels::oldValues", A, [*this](const auto& view, int p) LOXOS_INLINE_LAMBDA {
      view.template leftOut<Width>(p, x).store(sums, p);
    });
    sweepPanels<-1, Width>("Loxos::Panels::backward", A, x,
                           [*this](const auto& view, int p) LOXOS_INLINE_LAMBDA {
                             Entries known;
                             view.addEarlier(p, x, known);
                             known.addProduct(view.later, p, x);
                             relax(view, p, known + Entries(sums, p)).scatter(view.transposed, p, sums);
                           });
  }

  /// r = alpha b - beta A x
  void residual(double alpha, double beta, double* r) const {
    A.halo.exchange(x, Width);
    multiplyPanels<Width>(A, x, sums);
    forEach("Loxos::Panels::residual", A.order.numPanels(), [=, *this](int p) {
      using Lanes = typename Entries::Lanes;
      (Lanes::all(alpha) * Entries(b, p) - Lanes::all(beta) * Entries(sums, p)).store(r, p);
    });
  }

  template <class View>
  LOXOS_INLINE Entries relax(const View& view, int panel, const Entries& known) const {
    view.template readAhead<Width>(panel, b, x, sums);
    const Entries relaxed = (Entries(b, panel) - known).timesBlock(view.inverses, panel);
    relaxed.store(x, panel);
    return relaxed;
  }

  const PanelMatrix& A;
  const double* b;
  double* x;
  double* sums;
};

class PanelOperator : public LevelOperator {
 public:
  PanelOperator(PanelMatrix layout, const Matrix& A, const Array<float>& nearNull, Precision precision)
      : LevelOperator(asSweepOrder(layout.order)), panels_(std::move(layout)), precision_(precision) {
    PanelOperator::refill(A, nearNull);
  }

  void refill(const Matrix& A, const Array<float>& nearNull) override {
    fillPanels(panels_, A.rows, nearNull, precision_);
  }

  std::shared_ptr<Transfer> transferOf(const Matrix& M, const SweepOrder& columnOrder) const override {
    return std::make_shared<HostTransfer>(M, order(), columnOrder);
  }

  void residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const override {
    withSweeps(b, x, [&](const auto& sweeps) { sweeps.residual(alpha, beta, r.data); });
  }

  void sweep(Sweep sweep, Vectors b, Vectors x) const override {
    withSweeps(b, x, [&](const auto& sweeps) {
      if (sweep == Sweep::ForwardFromZero) {
        sweeps.forwardFromZero();
      } else {
        sweep == Sweep::Forward ? sweeps.forward() : sweeps.backward();
      }
    });
  }

  void restrictResidual(const Transfer& P, Iterate iterate, Vectors b, Vectors x,
                        Vectors coarse) const override {
    withSweeps(b, x, [&](const auto& sweeps) {
      iterate == Iterate::AfterFirstSweep ? sweeps.defectAfterForwardFromZero()
                                          : sweeps.residual(-1, -1, sweeps.sums);
    });
    static_cast<const HostTransfer&>(P).applyTranspose(coarse, [&](const SlicedRows& rows) {
      subtractTransposedProduct(rows, order(), sums_(x.width), coarse);
    });
  }

  double dot(Vectors x, Vectors y) const override { return localDot(numPositions(), x.data, y.data); }

  void reserve(int width) override {
    panels_.halo.reserve(width * sizeof(double));
    for (const Halo& halo : panels_.phaseHalos) {
      halo.reserve(width * sizeof(double));
    }
    sums_.reserve(numPositions(), width);
  }
  int vectorSize() const override { return panels_.vectorSize(); }
  double bytes() const override { return panels_.bytes(); }

 private:
  template <class Work>
  void withSweeps(Vectors b, Vectors x, const Work& work) const {
    if (x.width == 1) {
      work(BlockSweeps<1>{panels_, b.data, x.data, sums_(1).data});
    } else {
      work(BlockSweeps<blockWidth>{panels_, b.data, x.data, sums_(blockWidth).data});
    }
  }

  PanelMatrix panels_;
  Precision precision_;
  Workspace sums_;
};

}  // namespace

std::shared_ptr<LevelOperator> panelOperator(const PanelMatrix& layout, const Matrix& A,
                                             const Array<float>& nearNull, Precision precision) {
  auto panels = std::make_shared<PanelOperator>(layout, A, nearNull, precision);
  panels->reserve(1);  // a smoother may multiply while it is made
  return panels;
}

}  // namespace Loxos::Details
