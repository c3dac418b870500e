#include "sparse/CanonicalRows.hpp"

#include <algorithm>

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

}  // namespace

template <class Offset>
SparseRows canonicalRows(BorrowedRows<Offset> rows, const Array<int>& columnIndex) {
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

template SparseRows canonicalRows(BorrowedRows<int>, const Array<int>&);
template SparseRows canonicalRows(BorrowedRows<std::size_t>, const Array<int>&);

}  // namespace Loxos::Details
