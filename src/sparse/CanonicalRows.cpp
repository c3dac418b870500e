#include "sparse/CanonicalRows.hpp"

#include <algorithm>
#include <optional>

#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

bool ascends(const RowView& row, const int* columnIndex) {
  int previous = -1;
  bool result = true;
  for (int k = 0; k < row.size; ++k) {
    const int column = columnIndex[row.columns[k]];
    result &= std::exchange(previous, column) < column;
  }
  return result;
}

void writeSortedAndSummed(const RowView& row, const int* columnIndex, int* places, RowWriter& out) {
  const auto columnAt = [&](int place) { return columnIndex[row.columns[place]]; };
  std::iota(places, places + row.size, 0);
  std::sort(places, places + row.size,
            [&](int a, int b) { return std::pair(columnAt(a), a) < std::pair(columnAt(b), b); });
  for (int k = 0; k < row.size;) {
    const int column = columnAt(places[k]);
    double sum = 0;
    for (; k < row.size && columnAt(places[k]) == column; ++k) {
      sum += row.values[places[k]];
    }
    out.addIf(sum != 0, column, sum);
  }
}

/// The entries in a range that are zero, or whose column is no greater than the one before.
int countZerosAndFalls(const int* columns, const double* values, int begin, int end) {
  int count = begin < end && values[begin] == 0 ? 1 : 0;
#pragma omp simd reduction(+ : count)
  for (int k = begin + 1; k < end; ++k) {
    count += static_cast<int>(columns[k] <= columns[k - 1]) + static_cast<int>(values[k] == 0);
  }
  return count;
}

/// Nothing if the rows are not canonical already.
template <class Offset>
std::optional<SparseRows> withSharedColumns(BorrowedRows<Offset> rows, const Array<int>& columnIndex,
                                            const Array<int>& columns) {
  constexpr int rowsInCache = 256;
  if (!isIdentity(columnIndex)) {
    return std::nullopt;
  }
  const auto offsets =
      tabulate<int>("Loxos::offsets", rows.numRows + 1, [=](int i) { return rows.offsets[i]; });
  const auto values = uninitialized<double>("Loxos::values", offsets(rows.numRows));
  const auto copyUntilFault = [&](RowRange own) {
    int faults = 0;
    for (int first = own.begin; first < own.end && faults == 0; first += rowsInCache) {
      const int last = min(first + rowsInCache, own.end);
      const int begin = offsets(first);
      faults = countZerosAndFalls(rows.columns, rows.values, begin, offsets(last));
      for (int i = first + 1; i < last; ++i) {  // a new row may start anywhere
        const int k = offsets(i);
        faults -= static_cast<int>(k > begin && k < offsets(i + 1) && rows.columns[k] <= rows.columns[k - 1]);
      }
      std::copy(rows.values + begin, rows.values + offsets(last), values.data() + begin);
    }
    return faults;
  };
  if (sumOverChunks<int>("Loxos::Import::values", rows.numRows, copyUntilFault) > 0) {
    return std::nullopt;
  }
  return SparseRows{offsets, slice(columns, 0, values.size()), values};
}

}  // namespace

template <class Offset>
SparseRows canonicalRows(BorrowedRows<Offset> rows, const Array<int>& columnIndex,
                         const Array<int>& ownerOfColumns) {
  if (const auto shared =
          ownerOfColumns.size() > 0 ? withSharedColumns(rows, columnIndex, ownerOfColumns) : std::nullopt) {
    return *shared;
  }
  const auto rowAt = [=](int i) {
    const Offset first = rows.offsets[i];
    return RowView{rows.columns + first, rows.values + first, static_cast<int>(rows.offsets[i + 1] - first)};
  };
  const Chunks chunks(rows.numRows);
  const ChunkScratch<int> places(
      chunks, maxOver<int>("Loxos::Import::longestRow", rows.numRows, [=](int i) { return rowAt(i).size; }));
  const int* index = columnIndex.data();
  const double entries = rows.numRows > 0 ? static_cast<double>(rows.offsets[rows.numRows]) : 0.0;
  return buildRows("Loxos::Import::rows", chunks, Content::Values, entries,
                   [=](int chunk, int i, RowWriter& out) {
                     const RowView row = rowAt(i);
                     if (!ascends(row, index)) {
                       writeSortedAndSummed(row, index, places.of(chunk), out);
                       return;
                     }
                     for (int k = 0; k < row.size; ++k) {
                       out.addIf(row.values[k] != 0, index[row.columns[k]], row.values[k]);
                     }
                   });
}

template SparseRows canonicalRows(BorrowedRows<int>, const Array<int>&, const Array<int>&);
template SparseRows canonicalRows(BorrowedRows<std::size_t>, const Array<int>&, const Array<int>&);

bool isIdentity(const Array<int>& columnIndex) {
  return findFirst("Loxos::Import::findRenamed", length(columnIndex),
                   [&](int j) { return columnIndex(j) != j; }) < 0;
}

template <class Offset>
SparseRows borrowRows(int numRows, const Offset* offsets, const Array<int>& columns,
                      const Array<double>& values) {
  return {tabulate<int>("Loxos::offsets", numRows + 1, [=](int i) { return offsets[i]; }),
          slice(columns, 0, offsets[numRows]), slice(values, 0, offsets[numRows])};
}

template SparseRows borrowRows(int, const int*, const Array<int>&, const Array<double>&);
template SparseRows borrowRows(int, const std::size_t*, const Array<int>&, const Array<double>&);

}  // namespace Loxos::Details
