#include "sparse/SparseRows.hpp"

#include <cmath>

#include "base/Loops.hpp"

namespace Loxos::Details {
namespace {

SparseRows allocateRows(const Array<int>& offsets, Content content) {
  const int entries = offsets(offsets.size() - 1);
  return {offsets, uninitialized<int>("Loxos::columns", entries),
          uninitialized<double>("Loxos::values", content == Content::Values ? entries : 0)};
}

}  // namespace

SparseRows toSparseRows(const GrowingRows& rows) {
  return {toArray("Loxos::offsets", rows.offsets), toArray("Loxos::columns", rows.columns),
          toArray("Loxos::values", rows.values)};
}

GrowingRows toGrowingRows(const SparseRows& rows) {
  return {toVector(rows.offsets), toVector(rows.columns), toVector(rows.values)};
}

int longestRow(const SparseRows& rows) {
  return maxOver<int>("Loxos::Sparse::longestRow", rows.numRows(), [=](int i) { return rows.rowSize(i); });
}

SparseRows transposeRows(const SparseRows& rows, RowRange wanted, Content content,
                         const SparseRows& appended) {
  // A cursor per chunk and column keeps the result reproducible without atomics or sorting.
  const Chunks chunks(rows.numRows());
  const ChunkScratch<int> cursors(chunks, wanted.end, 0);
  forEach("Loxos::Transpose::count", chunks.count(), [=](int chunk) {
    int* count = cursors.of(chunk);
    const int end = rows.offsets(chunks.end(chunk));
    for (int k = rows.offsets(chunks.begin(chunk)); k < end; ++k) {
      if (wanted.holds(rows.columns(k))) {
        ++count[rows.columns(k)];
      }
    }
  });
  const auto offsets = offsetsOf("Loxos::Transpose::offsets", wanted.end, [=](int j) {
    int size = j < appended.numRows() ? appended.rowSize(j) : 0;
    for (int chunk = 0; chunk < chunks.count(); ++chunk) {
      size += cursors.of(chunk)[j];
    }
    return size;
  });
  auto result = allocateRows(offsets, content);
  const auto put = [=](int place, int column, const RowView& source, int k) {
    result.columns(place) = column;
    if (content == Content::Values) {
      result.values(place) = source.values[k];
    }
  };
  forEach("Loxos::Transpose::place", wanted.end, [=](int j) {
    int next = offsets(j);
    for (int chunk = 0; chunk < chunks.count(); ++chunk) {
      const int count = cursors.of(chunk)[j];
      cursors.of(chunk)[j] = next;
      next += count;
    }
    for (int k = 0; next + k < offsets(j + 1); ++k) {
      const RowView rest = appended.row(j);
      put(next + k, rest.columns[k], rest, k);
    }
  });
  forEach("Loxos::Transpose::fill", chunks.count(), [=](int chunk) {
    int* cursor = cursors.of(chunk);
    for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
      const RowView row = rows.row(i);
      for (int k = 0; k < row.size; ++k) {
        if (wanted.holds(row.columns[k])) {
          put(cursor[row.columns[k]]++, i, row, k);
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
  forEach("Loxos::Sparse::scale", rows.numRows(), [=](int i) {
    const double factor = byRow ? rowFactors(i) : 1.0;
    for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
      rows.values(k) *= byColumn ? factor * columnFactors(rows.columns(k)) : factor;
    }
  });
}

Array<double> diagonalOf(const SparseRows& rows) {
  return tabulate<double>("Loxos::Sparse::diagonal", rows.numRows(), [=](int i) {
    for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
      if (rows.columns(k) == i) {
        return rows.values(k);
      }
    }
    return 0.0;
  });
}

Array<double> inverseRowNorms(const SparseRows& rows) {
  return tabulate<double>("Loxos::Sparse::rowNorms", rows.numRows(), [=](int i) {
    double sum = 0;
    for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
      sum += std::fabs(rows.values(k));
    }
    return 1 / sum;
  });
}

}  // namespace Loxos::Details
