#pragma once

#include <cmath>

#include "base/Loops.hpp"
#include "base/Pack.hpp"

namespace Loxos::Details {

struct RowView {
  const int* columns;
  const double* values;  ///< null in a graph
  int size;
};

inline bool staysWithin(const RowView& row, RowRange range) {
  for (int k = 0; k < row.size; ++k) {
    if (!range.holds(row.columns[k])) {
      return false;
    }
  }
  return true;
}

/// For loops that skip rows, which the processor's own prefetcher cannot follow.
LOXOS_INLINE void prefetchRow(const RowView& row) {
  constexpr int valuesInLine = 8;
  for (int k = 0; k < row.size; k += 2 * valuesInLine) {
    prefetch(row.columns + k);
    prefetch(row.values + k);
    prefetch(row.values + k + valuesInLine);
  }
}

/// Compressed rows in any column order. A graph has no values.
struct SparseRows {
  Array<int> offsets;
  Array<int> columns;
  Array<double> values;

  int numRows() const { return max(static_cast<int>(offsets.size()) - 1, 0); }
  int numEntries() const { return length(columns); }
  int rowSize(int i) const { return offsets(i + 1) - offsets(i); }

  RowView row(int i) const {
    const int first = offsets(i);
    return {columns.data() + first, values.size() > 0 ? values.data() + first : nullptr,
            offsets(i + 1) - first};
  }
};

/// A rank's own rows, followed by copies of rows that other ranks own.
struct OverlappedRows {
  SparseRows owned;
  SparseRows ghosts;

  RowView row(int i) const { return i < owned.numRows() ? owned.row(i) : ghosts.row(i - owned.numRows()); }
};

enum class Content { Pattern, Values };

/// Compressed rows that belong to someone else.
template <class Offset>
struct BorrowedRows {
  int numRows;
  const Offset* offsets;
  const int* columns;
  const double* values;
};

/// Rows that one thread builds or reads.
struct GrowingRows {
  std::vector<int> offsets{0};
  std::vector<int> columns;
  std::vector<double> values;

  void endRow() { offsets.push_back(static_cast<int>(columns.size())); }
  int numRows() const { return static_cast<int>(offsets.size()) - 1; }
};

SparseRows toSparseRows(const GrowingRows& rows);
GrowingRows toGrowingRows(const SparseRows& rows);

int longestRow(const SparseRows& rows);
inline int longestRow(const OverlappedRows& rows) {
  return max(longestRow(rows.owned), longestRow(rows.ghosts));
}

/// a_ij *= rowFactors_i * columnFactors_j. An empty array stands for ones.
void scaleEntries(const SparseRows& rows, const Array<double>& rowFactors,
                  const Array<double>& columnFactors);

Array<double> diagonalOf(const SparseRows& rows);

/// sum_j |a_ij|
inline double normOf(const RowView& row) {
  double norm = 0;
  for (int k = 0; k < row.size; ++k) {
    norm += std::fabs(row.values[k]);
  }
  return norm;
}

/// 1 / sum_j |a_ij|. With this diagonal in front, a positive definite matrix has its spectrum in (0, 1].
Array<double> inverseRowNorms(const SparseRows& rows);

}  // namespace Loxos::Details
