#include "cycle/storage/SlicedOperator.hpp"

#include <cmath>

#include "base/Atomics.hpp"
#include "base/BoundsCheck.hpp"
#include "sparse/AbsorbRounding.hpp"
#include "sparse/SafeDiagonal.hpp"

namespace Loxos::Details {
namespace {

bool hasInterfaces(const SparseRows& A, const SweepOrder& order) {
  return order.chunks.count() > 1 || length(order.wave) > A.numRows();
}

/// By row: whether it reads other chunks or ranks. Marks the rows that other chunks read.
Array<bool> findInterfaces(const SparseRows& A, const SweepOrder& order, const Array<int>& isCopied) {
  auto isAtInterface = zeros<bool>("Loxos::Slice::isAtInterface", A.numRows());
  const Chunks chunks = order.chunks;
  forEach("Loxos::Slice::findInterfaces", hasInterfaces(A, order) ? chunks.count() : 0, [=](int chunk) {
    const RowRange own = chunks.rowsOf(chunk);
    for (int i = own.begin; i < own.end; ++i) {
      const RowView row = A.row(i);
      for (int k = 0; k < row.size; ++k) {
        if (const int j = row.columns[k]; !own.holds(j)) {
          isAtInterface(i) = true;
          if (j < A.numRows()) {
            raiseTo(isCopied(j), 1);
          }
        }
      }
    }
  });
  return isAtInterface;
}

/// Where the next entry of a row goes on either side of the diagonal, in a draft of its slice that has
/// `earlier` first.
struct SplitLane {
  int* columns;
  float* values;
  std::ptrdiff_t earlier;
  std::ptrdiff_t later;
  std::ptrdiff_t earlierEnd;
  std::ptrdiff_t laterEnd;

  /// It does not branch on the side, which no processor predicts on a coarse level.
  LOXOS_INLINE void add(bool isEarlier, int column, float value) {
    const auto mask = -static_cast<std::ptrdiff_t>(isEarlier);
    const std::ptrdiff_t place = later + ((earlier - later) & mask);
    checkBounds(place < (isEarlier ? earlierEnd : laterEnd), "a row overruns its slice");
    columns[place] = column;
    values[place] = value;
    earlier += sliceHeight & mask;
    later += sliceHeight & ~mask;
  }
};

class OperatorFiller {
 public:
  OperatorFiller(SlicedOperator sliced, SparseRows A, const SweepOrder& order, const Array<float>& nearNull)
      : sliced_(std::move(sliced)),
        A_(std::move(A)),
        order_(order),
        nearNull_(nearNull),
        columns_(order.chunks, sliced_.earlier.largestSize() + sliced_.later.largestSize()),
        values_(order.chunks, sliced_.earlier.largestSize() + sliced_.later.largestSize()),
        ghostShift_(order.firstGhost() - A_.numRows()) {}

  void operator()(int chunk) const {
    const RowRange own = order_.chunks.rowsOf(chunk);
    const RowRange slices = order_.slicesOf(chunk);
    int* columns = columns_.of(chunk);
    float* values = values_.of(chunk);
    const int lastPosition = order_.numPositions() - 1;
    for (int slice = slices.begin; slice < slices.end; ++slice) {
      const std::ptrdiff_t middle = sliced_.earlier.size(slice);
      const std::ptrdiff_t end = middle + sliced_.later.size(slice);
      clearSlice(end, columns, values);
      for (int lane = 0, p = slice * sliceHeight; lane < sliceHeight && order_.rowAt(p) >= 0; ++lane, ++p) {
        prefetchRow(A_.row(max(order_.rowAt(min(p + sliceHeight, lastPosition)), 0)));
        const SplitLane out{columns, values, lane, middle + lane, middle, end};
        if (sliced_.precision == Precision::Double) {
          fillRow<Rounding::Stored>(p, own, out);
        } else {
          nearNull_.size() > 0 ? fillRow<Rounding::OnDiagonal>(p, own, out)
                               : fillRow<Rounding::Lost>(p, own, out);
        }
      }
      sliced_.earlier.setColumns(slice, columns);
      sliced_.later.setColumns(slice, columns + middle);
      std::copy(values, values + middle, sliced_.earlier.values.data() + sliced_.earlier.start(slice));
      std::copy(values + middle, values + end, sliced_.later.values.data() + sliced_.later.start(slice));
    }
  }

 private:
  /// What becomes of the difference between an entry and its single-precision value.
  enum class Rounding { Lost, OnDiagonal, Stored };

  template <Rounding Kind>
  LOXOS_INLINE void fillRow(int position, RowRange own, SplitLane out) const {
    const int i = order_.rowAt(position);
    const RowView row = A_.row(i);
    const int* positionOf = order_.positionOf.data();
    const float* nearNull = nearNull_.data();
    double diagonal = 0;
    double lost = 0;
    double frozenWeight = 0;
    bool isAtInterface = false;
    for (int k = 0; k < row.size; ++k) {
      const int j = row.columns[k];
      if (j == i) {
        diagonal += row.values[k];
        continue;
      }
      const auto value = static_cast<float>(row.values[k]);
      lost += Kind == Rounding::OnDiagonal ? (row.values[k] - value) * nearNull[j] : 0.0;
      const auto add = [&](bool isEarlier, int column) LOXOS_INLINE_LAMBDA {
        out.add(isEarlier, column, value);
        if constexpr (Kind == Rounding::Stored) {
          out.add(isEarlier, column, static_cast<float>(row.values[k] - value));
        }
      };
      if (own.holds(j)) {
        checkBounds(positionOf[j] / sliceHeight != position / sliceHeight, "a slice holds two coupled rows");
        add(positionOf[j] < position, positionOf[j]);
      } else {
        isAtInterface = true;
        frozenWeight += order_.areSimultaneous(i, j) ? std::fabs(value) : 0.0;
        add(order_.waitsFor(i, j),
            j < A_.numRows() ? sliced_.copies.first + sliced_.copyIndex(j) : j + ghostShift_);
      }
    }
    if (Kind == Rounding::OnDiagonal) {
      diagonal = absorbRounding(diagonal, lost, nearNull[i]);
    }
    if (isAtInterface) {
      const auto excess = static_cast<float>(diagonal * (safeDiagonal(frozenWeight / diagonal) - 1));
      out.add(false, position, -excess);
      diagonal += excess;
    }
    sliced_.inverseDiagonal(position) = 1 / diagonal;
  }

  SlicedOperator sliced_;
  SparseRows A_;
  SweepOrder order_;
  Array<float> nearNull_;
  ChunkScratch<int> columns_;
  ChunkScratch<float> values_;
  int ghostShift_;
};

}  // namespace

SlicedOperator sliceOperator(const SparseRows& A, const SweepOrder& order, const Array<float>& nearNull,
                             Precision precision) {
  const auto isCopied = zeros<int>("Loxos::Slice::isCopied", order.chunks.count() > 1 ? A.numRows() : 0);
  SlicedOperator sliced;
  const auto isAtInterface = findInterfaces(A, order, isCopied);
  sliced.precision = precision;
  const int terms = precision == Precision::Double ? 2 : 1;
  sliced.earlier = SlicedRows(sliceOffsets(order, [&](int i) { return terms * order.numEarlier(i); }));
  sliced.later = SlicedRows(sliceOffsets(order, [&](int i) {
    return terms * (A.rowSize(i) - order.numEarlier(i) - 1) + (isAtInterface(i) ? 1 : 0);
  }));
  sliced.inverseDiagonal = filled("Loxos::Slice::inverseDiagonal", order.numPositions(), 1.0);

  const auto copyIndex = sliced.copyIndex =
      offsetsOf("Loxos::Slice::copyIndex", length(isCopied), [=](int i) { return isCopied(i); });
  const auto originals = uninitialized<int>("Loxos::Slice::originals", copyIndex(isCopied.size()));
  const auto positionOf = order.positionOf;
  forEach("Loxos::Slice::listCopies", length(isCopied), [=](int i) {
    if (isCopied(i) != 0) {
      originals(copyIndex(i)) = positionOf(i);
    }
  });
  sliced.copies = {originals, order.firstGhost() + length(order.wave) - A.numRows()};
  refillOperator(sliced, A, order, nearNull);
  return sliced;
}

void refillOperator(const SlicedOperator& sliced, const SparseRows& A, const SweepOrder& order,
                    const Array<float>& nearNull) {
  forEach("Loxos::Slice::operator", order.chunks.count(), OperatorFiller(sliced, A, order, nearNull));
}

}  // namespace Loxos::Details
