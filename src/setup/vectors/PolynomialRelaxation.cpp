#include "setup/vectors/PolynomialRelaxation.hpp"

#include <cmath>

namespace Loxos::Details {
namespace {

constexpr int entriesInGroup = 4;

struct GroupedRows {
  const int* offsets;
  int* columns;
  float* values;
  float* inverseNorms;
  int numRows;
};

void fillGroupedRows(const SparseRows& A, GroupedRows to) {
  forEach("Loxos::Relax::group", to.numRows, [=](int i) {
    const RowView row = A.row(i);
    const std::ptrdiff_t end = to.offsets[i + 1];
    std::ptrdiff_t next = to.offsets[i];
    double norm = 1;
    for (int k = 0; k < row.size; ++k) {
      if (row.columns[k] != i) {
        norm += std::fabs(row.values[k]);
        to.columns[next] = row.columns[k];
        to.values[next++] = static_cast<float>(row.values[k]);
      }
    }
    for (int pad = 1; pad < entriesInGroup && end - pad >= next; ++pad) {
      to.columns[end - pad] = to.columns[next - 1];
      to.values[end - pad] = 0;
    }
    to.inverseNorms[i] = 1 / static_cast<float>(norm);
  });
}

/// The usual single pack gets its own code, with the stride known.
template <bool IsOnePack>
void polynomialSweepAs(GroupedRows A, PolynomialStep step, const VectorBlock& v, const VectorBlock& older) {
  const auto momentum = static_cast<float>(step.momentum);
  const auto stepLength = static_cast<float>(step.length);
  const float* current = v.row(0);
  const float* previous = momentum == 0 ? current : older.row(0);  // `older` is unset in the first step
  float* next = older.row(0);
  const int anyStride = v.stride();
  forEach("Loxos::Relax::polynomial", A.numRows, [=](int i) {
    constexpr int rowsAhead = 16;
    constexpr int entriesAhead = 256;
    const int stride = IsOnePack ? packSize : anyStride;
    const std::ptrdiff_t begin = A.offsets[i];
    const std::ptrdiff_t end = A.offsets[i + 1];
    prefetch(A.columns + end + entriesAhead);
    prefetch(A.values + end + entriesAhead);
    prefetch(next + startOf(i + rowsAhead, stride));
    if (end > begin) {
      prefetch(current + startOf(A.columns[end - 1] + rowsAhead, stride));
    }
    for (int first = 0; first < stride; first += packSize) {
      const auto term = [=](std::ptrdiff_t k) {
        return A.values[k] * FloatPack::load(current + first + startOf(A.columns[k], stride));
      };
      const auto place = startOf(i, stride) + first;
      const FloatPack now = FloatPack::load(current + place);
      FloatPack even = now;
      FloatPack odd;
      for (auto k = begin; k < end; k += entriesInGroup) {
        even = even + term(k) + term(k + 2);
        odd = odd + term(k + 1) + term(k + 3);
      }
      (now + momentum * (now - FloatPack::load(previous + place)) -
       stepLength * A.inverseNorms[i] * (even + odd))
          .store(next + place);
    }
  });
}

Array<int> groupOffsets(const SparseRows& A) {
  return offsetsOf("Loxos::Relax::offsets", A.numRows(),
                   [=](int i) { return roundUp(A.rowSize(i) - 1, entriesInGroup); });
}

}  // namespace

PolynomialRelaxation::PolynomialRelaxation(const SparseRows& A)
    : offsets_(groupOffsets(A)),
      columns_(uninitialized<int>("Loxos::Relax::columns", offsets_(A.numRows()))),
      values_(uninitialized<float>("Loxos::Relax::values", columns_.size())),
      inverseNorms_(uninitialized<float>("Loxos::Relax::inverseNorms", A.numRows())) {
  fillGroupedRows(A, {offsets_.data(), columns_.data(), values_.data(), inverseNorms_.data(), A.numRows()});
}

void PolynomialRelaxation::sweep(PolynomialStep step, const VectorBlock& v, const VectorBlock& older) const {
  const GroupedRows A{offsets_.data(), columns_.data(), values_.data(), inverseNorms_.data(),
                      length(inverseNorms_)};
  (v.packs == 1 ? polynomialSweepAs<true> : polynomialSweepAs<false>)(A, step, v, older);
}

}  // namespace Loxos::Details
