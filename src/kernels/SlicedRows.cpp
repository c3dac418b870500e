#include "kernels/SlicedRows.hpp"

#include <cmath>

#include "kernels/Relaxation.hpp"

namespace Loxos::Details {
namespace {

template <class RowSize>
SlicedRows allocateSlices(const SweepOrder& order, const RowSize& rowSize) {
  const auto rowAt = order.rowAt;
  const auto offsets = offsetsOf(
      "Loxos::Slice::offsets", order.numSlices(), KOKKOS_LAMBDA(int slice) {
        int longest = 0;
        for (int lane = 0; lane < sliceHeight; ++lane) {
          const int i = rowAt(slice * sliceHeight + lane);
          longest = larger(longest, i < 0 ? 0 : rowSize(i));
        }
        return longest;
      });
  const auto entries = startOf(valueAt(offsets, order.numSlices()), sliceHeight);
  return {offsets, uninitialized<int>("Loxos::Slice::columns", entries),
          uninitialized<float>("Loxos::Slice::values", entries)};
}

/// Where one row's entries go.
struct Lane {
  int* columns;
  float* values;

  KOKKOS_INLINE_FUNCTION Lane(const SlicedRows& rows, int slice, int lane)
      : columns(rows.columns.data() + startOf(rows.offsets(slice), sliceHeight) + lane),
        values(rows.values.data() + startOf(rows.offsets(slice), sliceHeight) + lane) {}

  KOKKOS_INLINE_FUNCTION void add(int column, float value) {
    *columns = column;
    *values = value;
    columns += sliceHeight;
    values += sliceHeight;
  }
};

KOKKOS_INLINE_FUNCTION void clearSlice(const SlicedRows& rows, int slice, int zeroPosition) {
  int* columns = rows.columns.data();
  float* values = rows.values.data();
  const auto end = startOf(rows.offsets(slice + 1), sliceHeight);
  for (auto k = startOf(rows.offsets(slice), sliceHeight); k < end; k += sliceHeight) {
    Pack<int, sliceHeight, 32>::all(zeroPosition).store(columns + k);
    Pack<float, sliceHeight, 32>().store(values + k);
  }
}

/// By row: by how much its couplings to other chunks and ranks raise the smoother's diagonal.
/// Marks the rows that other chunks read.
Array<float> diagonalExcess(const SparseRows& A, const SweepOrder& order, const Array<int>& isCopied) {
  auto excess = zeros<float>("Loxos::Slice::excess", A.numRows());
  const Chunks chunks = order.chunks;
  const bool isAlone = chunks.count() == 1 && length(order.wave) == A.numRows();
  forEach(
      "Loxos::Slice::findBoundary", isAlone ? 0 : chunks.count(), KOKKOS_LAMBDA(int chunk) {
        for (int begin = chunks.begin(chunk), end = chunks.end(chunk), i = begin; i < end; ++i) {
          const RowView row = A.row(i);
          double frozenWeight = 0;
          for (int k = 0; k < row.size; ++k) {
            const int j = row.columns[k];
            if (j < begin || j >= end) {
              frozenWeight += order.areSimultaneous(i, j) ? std::fabs(row.values[k]) : 0.0;
              if (j < A.numRows()) {
                Kokkos::atomic_exchange(&isCopied(j), 1);
              }
            }
          }
          excess(i) = static_cast<float>(safeDiagonal(frozenWeight) - 1);
        }
      });
  return excess;
}

}  // namespace

SlicedRows sliceRows(const SparseRows& rows, const SweepOrder& rowOrder, const SweepOrder& columnOrder) {
  auto sliced = allocateSlices(
      rowOrder, KOKKOS_LAMBDA(int i) { return rows.rowSize(i); });
  const int numOwned = length(columnOrder.positionOf);
  const int ghostShift = columnOrder.firstGhost() - numOwned;
  const int zeroPosition = columnOrder.zeroPosition();
  const auto rowAt = rowOrder.rowAt;
  const auto positionOf = columnOrder.positionOf;
  forEach(
      "Loxos::Slice::rows", rowOrder.numSlices(), KOKKOS_LAMBDA(int slice) {
        clearSlice(sliced, slice, zeroPosition);
        for (int lane = 0; lane < sliceHeight && rowAt(slice * sliceHeight + lane) >= 0; ++lane) {
          const RowView row = rows.row(rowAt(slice * sliceHeight + lane));
          Lane out(sliced, slice, lane);
          for (int k = 0; k < row.size; ++k) {
            const int j = row.columns[k];
            out.add(j < numOwned ? positionOf(j) : j + ghostShift, static_cast<float>(row.values[k]));
          }
        }
      });
  return sliced;
}

SlicedOperator sliceOperator(const SparseRows& A, const SweepOrder& order, const Array<float>& smooth) {
  constexpr double largestCorrection = 1e-6;  // more than rounding explains: `smooth` crosses zero here
  const int numRows = A.numRows();
  const bool isThreaded = order.chunks.count() > 1;
  const auto isCopied = zeros<int>("Loxos::Slice::isCopied", isThreaded ? numRows : 0);
  const auto excess = diagonalExcess(A, order, isCopied);
  const auto copyIndex = offsetsOf(
      "Loxos::Slice::copyIndex", length(isCopied), KOKKOS_LAMBDA(int i) { return isCopied(i); });

  SlicedOperator sliced;
  sliced.earlier = allocateSlices(
      order, KOKKOS_LAMBDA(int i) { return order.numEarlier(i); });
  sliced.later = allocateSlices(
      order, KOKKOS_LAMBDA(int i) { return A.rowSize(i) - order.numEarlier(i) - (excess(i) > 0 ? 0 : 1); });
  sliced.inverseDiagonal = filled("Loxos::Slice::inverseDiagonal", order.numPositions(), 1.0);
  sliced.copiedPositions = uninitialized<int>("Loxos::Slice::copied", valueAt(copyIndex, isCopied.size()));
  const int ghostShift = order.firstGhost() - numRows;
  sliced.firstCopy = ghostShift + length(order.wave);
  const int zeroPosition = order.zeroPosition();
  const bool compensate = smooth.size() > 0;

  const auto fillRow = KOKKOS_LAMBDA(int position, int begin, int end) {
    const int i = order.rowAt(position);
    const RowView row = A.row(i);
    Lane sides[2] = {{sliced.later, position / sliceHeight, position % sliceHeight},
                     {sliced.earlier, position / sliceHeight, position % sliceHeight}};
    const int* positionOf = order.positionOf.data();
    double lost = 0;
    for (int k = 0; k < row.size; ++k) {
      const int j = row.columns[k];
      const auto value = static_cast<float>(row.values[k]);
      lost += compensate ? (row.values[k] - value) * smooth(j) : 0.0;
      if (j < begin || j >= end) {
        sides[static_cast<int>(order.waitsFor(i, j))].add(
            j < numRows ? sliced.firstCopy + copyIndex(j) : j + ghostShift, value);
      } else if (j != i) {
        sides[static_cast<int>(positionOf[j] < position)].add(positionOf[j], value);
      }
    }
    if (excess(i) > 0) {
      sides[0].add(position, -excess(i));
    }
    if (isThreaded && isCopied(i) != 0) {
      sliced.copiedPositions(copyIndex(i)) = position;
    }
    const bool isCorrected = compensate && std::fabs(lost) < largestCorrection * std::fabs(smooth(i));
    sliced.inverseDiagonal(position) = 1 / (1.0 + excess(i) + (isCorrected ? lost / smooth(i) : 0.0));
  };
  forEach(
      "Loxos::Slice::operator", order.chunks.count(), KOKKOS_LAMBDA(int chunk) {
        const int begin = order.chunks.begin(chunk);
        const int end = order.chunks.end(chunk);
        for (int slice = order.phaseSlices(chunk * numPhases);
             slice < order.phaseSlices((chunk + 1) * numPhases); ++slice) {
          clearSlice(sliced.earlier, slice, zeroPosition);
          clearSlice(sliced.later, slice, zeroPosition);
          for (int p = slice * sliceHeight; p < (slice + 1) * sliceHeight && order.rowAt(p) >= 0; ++p) {
            prefetchRow(A.row(larger(order.rowAt(smaller(p + sliceHeight, zeroPosition - 1)), 0)));
            fillRow(p, begin, end);
          }
        }
      });
  return sliced;
}

void markSlicesWithGhosts(const SlicedRows& rows, int firstGhost, const Array<bool>& marks) {
  forEach(
      "Loxos::Slice::withGhosts", rows.numSlices(), KOKKOS_LAMBDA(int slice) {
        int last = 0;
        const auto end = startOf(rows.offsets(slice + 1), sliceHeight);
        for (auto k = startOf(rows.offsets(slice), sliceHeight); k < end; ++k) {
          last = larger(last, rows.columns(k));
        }
        marks(slice) = marks(slice) || last >= firstGhost;
      });
}

}  // namespace Loxos::Details
