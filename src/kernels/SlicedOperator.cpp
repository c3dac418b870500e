#include "kernels/SlicedOperator.hpp"

#include <cmath>

#include "kernels/Relaxation.hpp"

namespace Loxos::Details {
namespace {

/// By row: whether it reads other chunks or ranks. Marks the rows that other chunks read.
Array<bool> findCuts(const SparseRows& A, const SweepOrder& order, const Array<int>& isCopied) {
  auto isAtCut = zeros<bool>("Loxos::Slice::isAtCut", A.numRows());
  const Chunks chunks = order.chunks;
  const bool isAlone = chunks.count() == 1 && length(order.wave) == A.numRows();
  forEach(
      "Loxos::Slice::findCuts", isAlone ? 0 : chunks.count(), KOKKOS_LAMBDA(int chunk) {
        const RowRange own = chunks.rowsOf(chunk);
        for (int i = own.begin; i < own.end; ++i) {
          const RowView row = A.row(i);
          for (int k = 0; k < row.size; ++k) {
            if (const int j = row.columns[k]; !own.holds(j)) {
              isAtCut(i) = true;
              if (j < A.numRows()) {
                Kokkos::atomic_exchange(&isCopied(j), 1);
              }
            }
          }
        }
      });
  return isAtCut;
}

/// Where the next entry of a row goes on either side of the diagonal, counted from the start of `earlier`.
struct SplitLane {
  int* columns;
  float* values;
  std::ptrdiff_t earlier;
  std::ptrdiff_t later;

  /// It does not branch on the side, which no processor predicts on a coarse level.
  KOKKOS_FORCEINLINE_FUNCTION void add(bool isEarlier, int column, float value) {
    const auto mask = -static_cast<std::ptrdiff_t>(isEarlier);
    const std::ptrdiff_t place = later + ((earlier - later) & mask);
    columns[place] = column;
    values[place] = value;
    earlier += sliceHeight & mask;
    later += sliceHeight & ~mask;
  }
};

class OperatorFiller {
 public:
  OperatorFiller(SlicedOperator sliced, SparseRows A, const SweepOrder& order, const Array<float>& smooth)
      : sliced_(std::move(sliced)),
        A_(std::move(A)),
        order_(order),
        smooth_(smooth),
        zeroPosition_(order.zeroPosition()),
        ghostShift_(order.firstGhost() - A_.numRows()) {}

  KOKKOS_INLINE_FUNCTION void operator()(int chunk) const {
    const RowRange own = order_.chunks.rowsOf(chunk);
    const RowRange slices = order_.slicesOf(chunk);
    const auto firstLater = static_cast<std::ptrdiff_t>(sliced_.earlier.columns.size());
    for (int slice = slices.begin; slice < slices.end; ++slice) {
      sliced_.earlier.clear(slice, zeroPosition_);
      sliced_.later.clear(slice, zeroPosition_);
      for (int lane = 0, p = slice * sliceHeight; lane < sliceHeight && order_.rowAt(p) >= 0; ++lane, ++p) {
        prefetchRow(A_.row(larger(order_.rowAt(smaller(p + sliceHeight, zeroPosition_ - 1)), 0)));
        const SplitLane out{sliced_.earlier.columns.data(), sliced_.earlier.values.data(),
                            sliced_.earlier.start(slice) + lane,
                            firstLater + sliced_.later.start(slice) + lane};
        smooth_.size() > 0 ? fillRow<true>(p, own, out) : fillRow<false>(p, own, out);
      }
    }
  }

 private:
  template <bool Compensate>
  KOKKOS_FORCEINLINE_FUNCTION void fillRow(int position, RowRange own, SplitLane out) const {
    constexpr double largestCorrection = 1e-6;  // more than rounding explains: `smooth` crosses zero here
    const int i = order_.rowAt(position);
    const RowView row = A_.row(i);
    const int* positionOf = order_.positionOf.data();
    const float* smooth = smooth_.data();
    double diagonal = 0;
    double lost = 0;
    double frozenWeight = 0;
    bool isAtCut = false;
    for (int k = 0; k < row.size; ++k) {
      const int j = row.columns[k];
      if (j == i) {
        diagonal += row.values[k];
        continue;
      }
      const auto value = static_cast<float>(row.values[k]);
      lost += Compensate ? (row.values[k] - value) * smooth[j] : 0.0;
      if (own.holds(j)) {
        out.add(positionOf[j] < position, positionOf[j], value);
      } else {
        isAtCut = true;
        frozenWeight += order_.areSimultaneous(i, j) ? std::fabs(value) : 0.0;
        out.add(order_.waitsFor(i, j),
                j < A_.numRows() ? sliced_.copies.first + sliced_.copyIndex(j) : j + ghostShift_, value);
      }
    }
    if (Compensate && std::fabs(lost) < largestCorrection * diagonal * std::fabs(smooth[i])) {
      diagonal += lost / smooth[i];
    }
    if (isAtCut) {
      const auto excess = static_cast<float>(diagonal * (safeDiagonal(frozenWeight / diagonal) - 1));
      out.add(false, position, -excess);
      diagonal += excess;
    }
    sliced_.inverseDiagonal(position) = 1 / diagonal;
  }

  SlicedOperator sliced_;
  SparseRows A_;
  SweepOrder order_;
  Array<float> smooth_;
  int zeroPosition_;
  int ghostShift_;
};

void allocateSides(SlicedOperator& sliced, const SparseRows& A, const SweepOrder& order,
                   const Array<bool>& isAtCut) {
  const auto numEarlier = order.numEarlier;
  const auto earlier = sliceOffsets(
      order, KOKKOS_LAMBDA(int i) { return numEarlier(i); });
  const auto later = sliceOffsets(
      order, KOKKOS_LAMBDA(int i) { return A.rowSize(i) - numEarlier(i) - (isAtCut(i) ? 0 : 1); });
  const auto middle = startOf(valueAt(earlier, order.numSlices()), sliceHeight);
  const auto end = middle + startOf(valueAt(later, order.numSlices()), sliceHeight);
  const auto columns = uninitialized<int>("Loxos::Slice::columns", end);
  const auto values = uninitialized<float>("Loxos::Slice::values", end);
  sliced.earlier = {earlier, slice(columns, 0, middle), slice(values, 0, middle)};
  sliced.later = {later, slice(columns, middle, end), slice(values, middle, end)};
}

}  // namespace

SlicedOperator sliceOperator(const SparseRows& A, const SweepOrder& order, const Array<float>& smooth) {
  const auto isCopied = zeros<int>("Loxos::Slice::isCopied", order.chunks.count() > 1 ? A.numRows() : 0);
  SlicedOperator sliced;
  allocateSides(sliced, A, order, findCuts(A, order, isCopied));
  sliced.inverseDiagonal = filled("Loxos::Slice::inverseDiagonal", order.numPositions(), 1.0);

  const auto copyIndex = sliced.copyIndex = offsetsOf(
      "Loxos::Slice::copyIndex", length(isCopied), KOKKOS_LAMBDA(int i) { return isCopied(i); });
  const auto originals = uninitialized<int>("Loxos::Slice::originals", valueAt(copyIndex, isCopied.size()));
  const auto positionOf = order.positionOf;
  forEach(
      "Loxos::Slice::listCopies", length(isCopied), KOKKOS_LAMBDA(int i) {
        if (isCopied(i) != 0) {
          originals(copyIndex(i)) = positionOf(i);
        }
      });
  sliced.copies = {originals, order.firstGhost() + length(order.wave) - A.numRows()};
  refillOperator(sliced, A, order, smooth);
  return sliced;
}

void refillOperator(const SlicedOperator& sliced, const SparseRows& A, const SweepOrder& order,
                    const Array<float>& smooth) {
  forEach("Loxos::Slice::operator", order.chunks.count(), OperatorFiller(sliced, A, order, smooth));
}

}  // namespace Loxos::Details
