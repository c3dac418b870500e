#include "Loxos_Error.hpp"
#include "cycle/storage/DeviceSums.hpp"
#include "cycle/storage/Operators.hpp"
#include "distributed/DeviceHalo.hpp"
#include "sparse/AbsorbRounding.hpp"
#include "sparse/DeviceRows.hpp"
#include "sparse/Transpose.hpp"

namespace Loxos::Details {
namespace {

/// y = alpha b + beta (M + diag(diagonal)) x, with a row to a work item. y may be b.
template <int Width>
struct DeviceProduct {
  DeviceRowsView M;
  const double* diagonal;  ///< may be null
  double alpha;
  const double* b;
  double beta;
  const double* x;
  double* y;

  KOKKOS_INLINE_FUNCTION void operator()(int i) const {
    M.prefetchNextSlice(i);
    double sums[Width];
    for (int c = 0; c < Width; ++c) {
      sums[c] = diagonal == nullptr ? 0.0 : diagonal[i] * x[startOf(i, Width) + c];
    }
    for (std::ptrdiff_t k = M.placeOf(i, 0), end = M.placeOf(i, M.sizes[i]); k < end; k += warpWidth) {
      const double value = M.values[k];
      const double* from = x + startOf(M.columns[k], Width);
      for (int c = 0; c < Width; ++c) {
        sums[c] += value * from[c];
      }
    }
    for (int c = 0; c < Width; ++c) {
      y[startOf(i, Width) + c] = (alpha == 0 ? 0.0 : alpha * b[startOf(i, Width) + c]) + beta * sums[c];
    }
  }
};

void multiplyOnDevice(const char* label, const DeviceRows& M, const double* diagonal, double alpha, Vectors b,
                      double beta, Vectors x, Vectors y) {
  if (x.width == 1) {
    forEachOnDevice(label, M.numRows(),
                    DeviceProduct<1>{M.view(), diagonal, alpha, b.data, beta, x.data, y.data});
  } else {
    forEachOnDevice(label, M.numRows(),
                    DeviceProduct<blockWidth>{M.view(), diagonal, alpha, b.data, beta, x.data, y.data});
  }
}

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
    multiplyOnDevice("Loxos::Device::interpolate", rows_, nullptr, 1, y, factor, onDevice, y);
  }

  /// x = M^T y
  void applyTranspose(Vectors y, Vectors x) const {
    const Vectors onDevice = crosses_ ? copy_(x.width) : x;
    multiplyOnDevice("Loxos::Device::restrict", transpose_, nullptr, 0, onDevice, 1, y, onDevice);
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
  PortableOperator(const Matrix& A, const Array<float>& nearNull, Precision precision, bool mpiReadsDevice)
      : LevelOperator(orderOnDevice(A.numRows())),
        precision_(precision),
        mpiReadsDevice_(mpiReadsDevice),
        vectorSize_(numPositions() + A.columns.numGhosts()),
        ghosts_(A.columns.relocated(order().positionOf, order().firstGhost()), mpiReadsDevice),
        dot_(A.numRows()) {
    PortableOperator::refill(A, nearNull);
  }

  // The entries are rounded as the host's are, so that both apply the same matrix.
  void refill(const Matrix& A, const Array<float>& nearNull) override {
    const int terms = precision_ == Precision::Double ? 2 : 1;
    const bool absorbs = terms == 1 && nearNull.size() > 0;
    const auto diagonal = zeros<double>("Loxos::diagonal", A.numRows());
    const auto writeRow = [&](int i, const auto& add) {
      const RowView row = A.rows.row(i);
      double lost = 0;
      for (int k = 0; k < row.size; ++k) {
        const int j = row.columns[k];
        if (j == i) {
          diagonal(i) = row.values[k];
          continue;
        }
        const double rounding = row.values[k] - static_cast<float>(row.values[k]);
        for (int term = 0; term < terms; ++term) {
          add(positionIn(order(), j), term == 0 ? row.values[k] : rounding);
        }
        lost += absorbs ? rounding * nearNull(j) : 0.0;
      }
      diagonal(i) = absorbs ? absorbRounding(diagonal(i), lost, nearNull(i)) : diagonal(i);
    };
    couplings_ = DeviceRows(
        A.numRows(), Content::Values, [&](int i) { return terms * (A.rows.rowSize(i) - 1); }, writeRow);
    diagonal_ = DeviceArray(diagonal);
  }

  std::shared_ptr<Transfer> transferOf(const Matrix& M, const SweepOrder& columnOrder) const override {
    return std::make_shared<PortableTransfer>(M, columnOrder, mpiReadsDevice_);
  }

  void residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const override {
    ghosts_.exchange(x.data, x.width);
    multiplyOnDevice("Loxos::Device::residual", couplings_, diagonal_.data(), alpha, b, -beta, x, r);
  }

  void sweep(Sweep /*sweep*/, Vectors /*b*/, Vectors /*x*/) const override {
    throw InternalError("Loxos: the portable kernels have no Gauss-Seidel.");
  }

  void restrictResidual(const Transfer& P, Iterate /*iterate*/, Vectors b, Vectors x,
                        Vectors coarse) const override {
    residual(1, b, 1, x, residual_(x.width));
    static_cast<const PortableTransfer&>(P).applyTranspose(residual_(x.width), coarse);
  }

  double dot(Vectors x, Vectors y) const override { return dot_(x.data, y.data); }

  void reserve(int width) override {
    ghosts_.reserve(width * sizeof(double));
    residual_.reserve(numPositions(), width);
  }
  int vectorSize() const override { return vectorSize_; }
  double bytes() const override { return couplings_.bytes() + vectorBytes(); }

 private:
  Precision precision_;
  bool mpiReadsDevice_;
  int vectorSize_;
  mutable DeviceHalo ghosts_;  ///< an exchange changes its buffers
  DeviceDot dot_;
  DeviceRows couplings_;
  DeviceArray<double> diagonal_;
  Workspace residual_{Memory::Device};
};

}  // namespace

std::shared_ptr<LevelOperator> portableOperator(const Matrix& A, const Array<float>& nearNull,
                                                Precision precision, bool mpiReadsDevice) {
  return std::make_shared<PortableOperator>(A, nearNull, precision, mpiReadsDevice);
}

}  // namespace Loxos::Details
