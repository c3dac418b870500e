#include "sparse/SparseRows.hpp"

#include "base/Loops.hpp"

namespace Loxos::Details {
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

void scaleEntries(const SparseRows& rows, const Array<double>& rowFactors,
                  const Array<double>& columnFactors) {
  const bool byRow = rowFactors.size() > 0;
  const bool byColumn = columnFactors.size() > 0;
  if (byColumn && !byRow) {
    forEach("Loxos::Sparse::scaleColumns", rows.numEntries(),
            [=](int k) { rows.values(k) *= columnFactors(rows.columns(k)); });
    return;
  }
  forEach("Loxos::Sparse::scale", rows.numRows(), [=](int i) {
    const double factor = byRow ? rowFactors(i) : 1.0;
    for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
      rows.values(k) *= byColumn ? factor * columnFactors(rows.columns(k)) : factor;
    }
  });
}

Array<double> diagonalOf(const SparseRows& rows) {
  return tabulate<double>("Loxos::Sparse::diagonal", rows.numRows(), [=](int i) {
    double sum = 0;
    for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
      sum += rows.columns(k) == i ? rows.values(k) : 0.0;
    }
    return sum;
  });
}

Array<double> inverseRowNorms(const SparseRows& rows) {
  return tabulate<double>("Loxos::Sparse::rowNorms", rows.numRows(),
                          [=](int i) { return 1 / normOf(rows.row(i)); });
}

}  // namespace Loxos::Details
