#include "kernels/SparseRows.hpp"

#include <cmath>

#include "kernels/Chunks.hpp"

namespace Loxos::Details {
namespace {

SparseRows allocateRows(const Array<int>& offsets, Content content) {
  const int entries = valueAt(offsets, offsets.size() - 1);
  return {offsets, uninitialized<int>("Loxos::columns", entries),
          uninitialized<double>("Loxos::values", content == Content::Values ? entries : 0)};
}

}  // namespace

SparseRows toDevice(const HostRows& rows) {
  return {toArray("Loxos::offsets", rows.offsets), toArray("Loxos::columns", rows.columns),
          toArray("Loxos::values", rows.values)};
}

HostRows toHost(const SparseRows& rows) {
  return {toVector(rows.offsets), toVector(rows.columns), toVector(rows.values)};
}

int longestRow(const SparseRows& rows) {
  return maxOver<int>(
      "Loxos::Sparse::longestRow", rows.numRows(), KOKKOS_LAMBDA(int i) { return rows.rowSize(i); });
}

SparseRows transposeRows(const SparseRows& rows, int numColumns, Content content) {
  // A cursor per chunk and column keeps the result reproducible without atomics or sorting.
  const Chunks chunks(rows.numRows());
  const ChunkScratch<int> cursors(chunks, numColumns, 0);
  forEach(
      "Loxos::Transpose::count", chunks.count(), KOKKOS_LAMBDA(int chunk) {
        int* count = cursors.of(chunk);
        const int end = rows.offsets(chunks.end(chunk));
        for (int k = rows.offsets(chunks.begin(chunk)); k < end; ++k) {
          ++count[rows.columns(k)];
        }
      });
  const auto offsets = offsetsOf(
      "Loxos::Transpose::offsets", numColumns, KOKKOS_LAMBDA(int j) {
        int size = 0;
        for (int chunk = 0; chunk < chunks.count(); ++chunk) {
          size += cursors.of(chunk)[j];
        }
        return size;
      });
  forEach(
      "Loxos::Transpose::place", numColumns, KOKKOS_LAMBDA(int j) {
        int next = offsets(j);
        for (int chunk = 0; chunk < chunks.count(); ++chunk) {
          const int count = cursors.of(chunk)[j];
          cursors.of(chunk)[j] = next;
          next += count;
        }
      });
  auto result = allocateRows(offsets, content);
  forEach(
      "Loxos::Transpose::fill", chunks.count(), KOKKOS_LAMBDA(int chunk) {
        int* cursor = cursors.of(chunk);
        for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
          const RowView row = rows.row(i);
          for (int k = 0; k < row.size; ++k) {
            const int place = cursor[row.columns[k]]++;
            result.columns(place) = i;
            if (content == Content::Values) {
              result.values(place) = row.values[k];
            }
          }
        }
      });
  return result;
}

SparseRows joinRows(const SparseRows& left, const SparseRows& right, Content content) {
  const int numRows = right.numRows();
  const auto offsets = tabulate<int>(
      "Loxos::Join::offsets", numRows + 1,
      KOKKOS_LAMBDA(int i) { return left.offsets(i) + right.offsets(i); });
  auto result = allocateRows(offsets, content);
  forEach(
      "Loxos::Join::fill", numRows, KOKKOS_LAMBDA(int i) {
        int place = offsets(i);
        for (int side = 0; side < 2; ++side) {
          const RowView row = side == 0 ? left.row(i) : right.row(i);
          for (int k = 0; k < row.size; ++k, ++place) {
            result.columns(place) = row.columns[k];
            if (content == Content::Values) {
              result.values(place) = row.values[k];
            }
          }
        }
      });
  return result;
}

void scaleEntries(const SparseRows& rows, const Array<double>& rowFactors,
                  const Array<double>& columnFactors) {
  const bool byRow = rowFactors.size() > 0;
  const bool byColumn = columnFactors.size() > 0;
  forEach(
      "Loxos::Sparse::scale", rows.numRows(), KOKKOS_LAMBDA(int i) {
        const double factor = byRow ? rowFactors(i) : 1.0;
        for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          rows.values(k) *= byColumn ? factor * columnFactors(rows.columns(k)) : factor;
        }
      });
}

Array<double> diagonalOf(const SparseRows& rows) {
  return tabulate<double>(
      "Loxos::Sparse::diagonal", rows.numRows(), KOKKOS_LAMBDA(int i) {
        for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          if (rows.columns(k) == i) {
            return rows.values(k);
          }
        }
        return 0.0;
      });
}

Array<double> inverseRowNorms(const SparseRows& rows) {
  return tabulate<double>(
      "Loxos::Sparse::rowNorms", rows.numRows(), KOKKOS_LAMBDA(int i) {
        double sum = 0;
        for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          sum += std::fabs(rows.values(k));
        }
        return 1 / sum;
      });
}

}  // namespace Loxos::Details
