#include "base/DeviceReduction.hpp"
#include "cycle/storage/Operators.hpp"
#include "panels/DeviceBlockJacobi.hpp"
#include "sparse/Transpose.hpp"

namespace Loxos::Details {
namespace {

/// y = factor times the row's product, or y += that.
struct TransferredRow {
  double factor;
  bool adds;
  double* y;

  template <int Width>
  KOKKOS_INLINE_FUNCTION void operator()(int i, const Pack<double, Width>& sums) const {
    using Sums = Pack<double, Width>;
    ((adds ? Sums::load(y + startOf(i, Width)) : Sums()) + factor * sums).store(y + startOf(i, Width));
  }
};

void transferOnDevice(const char* label, const DeviceRows& M, Vectors x, TransferredRow finish) {
  if (x.width == 1) {
    forEachOnDevice(label, M.numRows(), SlicedProduct<1, TransferredRow>{M.view(), x.data, finish});
  } else {
    forEachOnDevice(label, M.numRows(), SlicedProduct<blockWidth, TransferredRow>{M.view(), x.data, finish});
  }
}

struct TermsOfDot {
  const double* x;
  const double* y;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int /*result*/) const { return x[i] * y[i]; }
};

/// Where a vector in this order holds a column of the matrix.
int positionIn(const SweepOrder& order, int column) {
  const int numOwned = length(order.positionOf);
  return column < numOwned ? order.positionOf(column) : column - numOwned + order.firstGhost();
}

SparseRows withColumns(SparseRows rows, const std::function<int(int)>& renumbered) {
  rows.columns = tabulate<int>("Loxos::columns", rows.numEntries(),
                               [&, old = rows.columns](int k) { return renumbered(old(k)); });
  return rows;
}

/// An interpolation with its transpose stored too, so that no two work items write to one place. If the
/// columns' level is on the host, each product copies that level's vector once.
class PortableTransfer : public Transfer {
 public:
  PortableTransfer(const Matrix& M, const SweepOrder& columnOrder, bool mpiReadsDevice)
      : rowPartition_(M.rowPartition),
        columns_(M.columns),
        numPositions_(columnOrder.numPositions()),
        crosses_(columnOrder.memory == Memory::Host),
        ghosts_(M.columns.relocated(columnOrder.positionOf, columnOrder.firstGhost()), mpiReadsDevice) {
    const SparseRows rows = withColumns(M.rows, [&](int j) { return positionIn(columnOrder, j); });
    rows_ = DeviceRows(rows);
    transpose_ = DeviceRows(transposeRows(rows, {0, numPositions_ + columns_.numGhosts()}, Content::Values));
  }

  void add(double factor, Vectors x, Vectors y) const override {
    const Vectors onDevice = crosses_ ? copy_(x.width) : x;
    if (crosses_) {
      copyToDevice(onDevice.data, x.data, x.bytesOf(numPositions_));
    }
    ghosts_.exchange(onDevice.data, x.width);
    transferOnDevice("Loxos::Device::interpolate", rows_, onDevice, {factor, true, y.data});
  }

  /// x = M^T y
  void applyTranspose(Vectors y, Vectors x) const {
    const Vectors onDevice = crosses_ ? copy_(x.width) : x;
    transferOnDevice("Loxos::Device::restrict", transpose_, y, {1, false, onDevice.data});
    ghosts_.addToOwners(onDevice.data, x.width);
    if (crosses_) {
      copyToHost(x.data, onDevice.data, x.bytesOf(numPositions_));
    }
  }

  Matrix matrix(const SweepOrder& /*rowOrder*/, const SweepOrder& columnOrder) const override {
    const auto columnAt = [&](int position) {
      return position < numPositions_ ? columnOrder.rowAt(position)
                                      : position - numPositions_ + columns_.numOwned();
    };
    return {rowPartition_, columns_, withColumns(rows_.toHost(), columnAt)};
  }

  void reserve(int width) override {
    ghosts_.reserve(width * sizeof(double));
    copy_.reserve(crosses_ ? vectorSize() : 0, width);
  }
  int vectorSize() const override { return transpose_.numRows(); }
  double bytes() const override { return (rows_.bytes() + transpose_.bytes()) / 2; }

 private:
  Partition rowPartition_;
  Halo columns_;
  int numPositions_;
  bool crosses_;
  mutable DeviceHalo ghosts_;  ///< an exchange changes its buffers
  DeviceRows rows_;
  DeviceRows transpose_;
  Workspace copy_{Memory::Device};
};

class PortableOperator : public LevelOperator {
 public:
  PortableOperator(const Matrix& A, const Level& level, PortableLayout layout)
      : LevelOperator(orderOnDevice(A.numRows())),
        precision_(level.precision),
        isSymmetric_(level.matrix.isSymmetric),
        mpiReadsDevice_(layout.mpiReadsDevice),
        A_(A.columns, order().firstGhost(),
           layout.hasLongRows ? DeviceOperator::Rows::Long : DeviceOperator::Rows::Short,
           layout.mpiReadsDevice),
        reduction_(A.numRows(), 1) {
    if (layout.smoothsPanels) {
      blocks_.emplace(A.rows);
    }
    PortableOperator::refill(A, level.nearNull);
    PortableOperator::reserve(1);  // a smoother may relax while it is made
  }

  void refill(const Matrix& A, const Array<float>& nearNull) override {
    A_.fill(A.rows, nearNull, precision_);
    if (blocks_) {
      blocks_->fill(A, isSymmetric_, A_);
    } else {
      weights_ = DeviceArray(inverseRowNorms(A.rows));
    }
  }

  std::shared_ptr<Transfer> transferOf(const Matrix& M, const SweepOrder& columnOrder) const override {
    return std::make_shared<PortableTransfer>(M, columnOrder, mpiReadsDevice_);
  }

  void residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const override {
    A_.residual(alpha, b, beta, x, r);
  }

  void sweep(Sweep /*sweep*/, Vectors /*b*/, Vectors /*x*/) const override {
    throw InternalError("Loxos: the portable kernels have no Gauss-Seidel.");
  }

  void relax(const JacobiStep& step) const override {
    blocks_ ? blocks_->relax(A_, step, residual_(step.width).data) : A_.relax(step, weights_);
  }

  void restrictResidual(const Transfer& P, Iterate /*iterate*/, Vectors b, Vectors x,
                        Vectors coarse) const override {
    residual(1, b, 1, x, residual_(x.width));
    static_cast<const PortableTransfer&>(P).applyTranspose(residual_(x.width), coarse);
  }

  double dot(Vectors x, Vectors y) const override {
    return *reduction_.take("Loxos::Device::dot", 1, TermsOfDot{x.data, y.data});
  }

  void reserve(int width) override {
    A_.reserve(width);
    residual_.reserve(blocks_ ? blocks_->numPositions() : numPositions(), width);
  }
  int vectorSize() const override { return A_.vectorSize(); }
  double bytes() const override { return A_.bytes(); }
  double bytesOfInverse() const override { return blocks_ ? blocks_->bytes() : vectorBytes(); }

 private:
  Precision precision_;
  bool isSymmetric_;
  bool mpiReadsDevice_;
  DeviceOperator A_;
  DeviceReduction reduction_;
  std::optional<DeviceBlockJacobi> blocks_;
  DeviceArray<double> weights_;  ///< of point Jacobi, if there are no blocks
  Workspace residual_{Memory::Device};
};

}  // namespace

std::shared_ptr<LevelOperator> portableOperator(const Matrix& A, const Level& level, PortableLayout layout) {
  return std::make_shared<PortableOperator>(A, level, layout);
}

}  // namespace Loxos::Details
