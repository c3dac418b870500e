#include "setup/preprocessing/BoundaryColumns.hpp"

#include <cmath>
#include "hierarchy/Level.hpp"

#include "base/Loops.hpp"
#include "setup/preprocessing/Settings.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// The entries whose column is (or is not) one of the marked, other than their own.
SparseRows entriesByColumn(const SparseRows& rows, const Array<bool>& isMarked, bool marked) {
  return buildRows("Loxos::Preprocess::split", Chunks(rows.numRows()), Content::Values, rows.numEntries(),
                   [=](int, int i, RowWriter& out) {
                     const RowView row = rows.row(i);
                     for (int k = 0; k < row.size; ++k) {
                       const int j = row.columns[k];
                       out.addIf((j != i && isMarked(j)) == marked, j, row.values[k]);
                     }
                   });
}

/// True if an entry is more than rounding leaves, beside its own row's diagonal or beside both diagonals.
bool holdsMoreThanResidue(const SparseRows& entries, const Array<double>& scale) {
  return findFirst("Loxos::Preprocess::findCoupling", entries.numRows(), [=](int i) {
           const RowView row = entries.row(i);
           for (int k = 0; k < row.size; ++k) {
             if (std::fabs(row.values[k]) * max(1.0, scale(i) / scale(row.columns[k])) > roundingResidue) {
               return true;
             }
           }
           return false;
         }) >= 0;
}

}  // namespace

std::optional<Matrix> splitOffBoundaryColumns(Matrix& A, const Array<double>& scale) {
  const SparseRows rows = A.rows;
  const auto isIsolated = [=](int i) { return rows.rowSize(i) == 1; };
  if (!A.comm().any(findFirst("Loxos::Preprocess::findIsolated", A.numRows(), isIsolated) >= 0)) {
    return std::nullopt;
  }
  const auto isBoundary =
      A.columns.withGhosts(tabulate<bool>("Loxos::Preprocess::isolated", A.numRows(), isIsolated));
  const SparseRows couplings = entriesByColumn(rows, isBoundary, true);
  if (!A.comm().any(holdsMoreThanResidue(couplings, scale))) {
    return std::nullopt;
  }
  A.rows = entriesByColumn(rows, isBoundary, false);
  return Matrix{A.rowPartition, A.columns, couplings};
}

}  // namespace Loxos::Details
