#include "distributed/DeviceOperator.hpp"

#include "sparse/AbsorbRounding.hpp"

namespace Loxos::Details {
namespace {

/// Turns the product of a row's couplings into alpha b - beta A x.
struct ResidualOfRow {
  const double* diagonal;
  double alpha;
  const double* b;
  double beta;
  const double* x;
  double* r;

  template <int Width>
  KOKKOS_INLINE_FUNCTION void operator()(int i, const Pack<double, Width>& coupled) const {
    using Sums = Pack<double, Width>;
    const std::ptrdiff_t k = startOf(i, Width);
    const Sums product = coupled + diagonal[i] * Sums::load(x + k);
    ((alpha == 0 ? Sums() : alpha * Sums::load(b + k)) - beta * product).store(r + k);
  }
};

/// Turns the product of a row's couplings into its next iterate.
struct RelaxationOfRow {
  const double* diagonal;
  const double* weights;
  JacobiStep step;

  template <int Width>
  KOKKOS_INLINE_FUNCTION void operator()(int i, const Pack<double, Width>& coupled) const {
    for (int c = 0; c < Width; ++c) {
      const std::ptrdiff_t k = startOf(i, Width) + c;
      step.update(k, weights[i] * (step.b[k] - (coupled[c] + diagonal[i] * step.x[k])));
    }
  }
};

struct RelaxationOfZero {
  const double* weights;
  JacobiStep step;

  KOKKOS_INLINE_FUNCTION void operator()(int i, std::ptrdiff_t k) const {
    step.update(k, weights[i] * step.b[k]);
  }
};

}  // namespace

DeviceOperator::DeviceOperator(const Halo& columns, int firstGhost, Rows rows, bool mpiReadsDevice)
    : numRows_(columns.numOwned()),
      firstGhost_(firstGhost),
      vectorSize_(firstGhost + columns.numGhosts()),
      rows_(rows),
      ghosts_(
          columns.relocated(tabulate<int>("Loxos::positions", numRows_, [](int i) { return i; }), firstGhost),
          mpiReadsDevice) {}

template <class SizeOf, class WriteRow>
void DeviceOperator::compress(const SizeOf& sizeOf, const WriteRow& writeRow) {
  const auto offsets = offsetsOf("Loxos::Compress::offsets", numRows_, sizeOf);
  const auto columns = uninitialized<int>("Loxos::Compress::columns", offsets(numRows_));
  const auto values = uninitialized<float>("Loxos::Compress::values", columns.size());
  forEach("Loxos::Compress::forDevice", numRows_, [&](int i) {
    int place = offsets(i);
    writeRow(i, [&](int column, double value) {
      columns(place) = column;
      values(place++) = static_cast<float>(value);
    });
  });
  offsets_ = DeviceArray(offsets);
  columns_ = DeviceArray(columns);
  values_ = DeviceArray(values);
}

void DeviceOperator::fill(const SparseRows& A, const Array<float>& nearNull, Precision precision) {
  const int terms = precision == Precision::Double ? 2 : 1;
  const bool absorbs = terms == 1 && nearNull.size() > 0;
  const auto diagonal = zeros<double>("Loxos::diagonal", numRows_);
  const auto sizeOf = [&](int i) { return terms * (A.rowSize(i) - 1); };
  const auto writeRow = [&](int i, const auto& add) {
    const RowView row = A.row(i);
    double lost = 0;
    for (int k = 0; k < row.size; ++k) {
      const int j = row.columns[k];
      if (j == i) {
        diagonal(i) = row.values[k];
        continue;
      }
      const double rounding = row.values[k] - static_cast<float>(row.values[k]);
      for (int term = 0; term < terms; ++term) {
        add(j < numRows_ ? j : j - numRows_ + firstGhost_, term == 0 ? row.values[k] : rounding);
      }
      lost += absorbs ? rounding * nearNull(j) : 0.0;
    }
    diagonal(i) = absorbs ? absorbRounding(diagonal(i), lost, nearNull(i)) : diagonal(i);
  };
  if (rows_ == Rows::Long) {
    compress(sizeOf, writeRow);
  } else {
    sliced_ = DeviceRows(numRows_, Content::Values, sizeOf, writeRow);
  }
  diagonal_ = DeviceArray(diagonal);
}

template <int Width, class Finish>
void DeviceOperator::multiply(const char* label, double* x, const Finish& finish) const {
  exchange(x, Width);
  if (rows_ == Rows::Long) {
    forTeamsOnDevice(label, numRows_, lanes(), TeamProduct<float, Width, Finish>{couplings(), x, finish});
  } else {
    forEachOnDevice(label, numRows_, SlicedProduct<Width, Finish>{sliced_.view(), x, finish});
  }
}

void DeviceOperator::residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const {
  const char* label = "Loxos::Device::residual";
  const ResidualOfRow finish{diagonal(), alpha, b.data, beta, x.data, r.data};
  x.width == 1 ? multiply<1>(label, x.data, finish) : multiply<blockWidth>(label, x.data, finish);
}

void DeviceOperator::relax(const JacobiStep& step, const DeviceArray<double>& weights) const {
  const char* label = "Loxos::Device::smooth";
  if (step.x == nullptr) {
    forNumbersOnDevice(label, numRows_, step.width, RelaxationOfZero{weights.data(), step});
    return;
  }
  const RelaxationOfRow finish{diagonal(), weights.data(), step};
  step.width == 1 ? multiply<1>(label, step.x, finish) : multiply<blockWidth>(label, step.x, finish);
}

double DeviceOperator::bytes() const {
  const auto compressed =
      static_cast<double>((offsets_.size() + columns_.size()) * sizeof(int) + values_.size() * sizeof(float));
  return sliced_.bytes() + compressed + static_cast<double>(diagonal_.size() * sizeof(double));
}

}  // namespace Loxos::Details
