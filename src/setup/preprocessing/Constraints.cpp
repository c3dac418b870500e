#include "setup/preprocessing/Constraints.hpp"

#include <algorithm>

#include "base/Loops.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// Marks the columns of constrained unknowns. No equation uses such an unknown, or else many more do than its
/// own row has entries. Of those that refer to another, only the end of the chain is taken.
Array<bool> findConstraints(const EntryPairs& pairs) {
  const Matrix& A = pairs.matrix;
  const auto isShort =
      A.columns.withGhosts(tabulate<bool>("Loxos::Constraints::find", A.numRows(), [&](int i) {
        int inRow = -1;
        int inColumn = -1;
        for (int k = A.rows.offsets(i); k < A.rows.offsets(i + 1); ++k) {
          inRow += static_cast<int>(A.rows.values(k) != 0);
          inColumn += static_cast<int>(pairs.transposedValue(k) != 0);
        }
        return inRow > 0 && (inColumn == 0 || inColumn >= 2 * inRow);
      }));
  return A.columns.withGhosts(tabulate<bool>("Loxos::Constraints::findEnds", A.numRows(), [&](int i) {
    bool isEnd = isShort(i);
    for (int k = A.rows.offsets(i); isEnd && k < A.rows.offsets(i + 1); ++k) {
      isEnd = A.rows.columns(k) == i || A.rows.values(k) == 0 || !isShort(A.rows.columns(k));
    }
    return isEnd;
  }));
}

bool isAnyMarked(const Matrix& A, const Array<bool>& marks) {
  return A.comm().any(findFirst("Loxos::Constraints::any", A.numRows(), [&](int i) { return marks(i); }) >=
                      0);
}

/// The matrix of entry(i, j, a_ij) on the pattern of A, without zeros.
template <class Entry>
Matrix entrywise(const Matrix& A, const Entry& entry) {
  return {A.rowPartition, A.columns,
          buildRows("Loxos::Constraints::select", Chunks(A.numRows()), Content::Values, A.rows.numEntries(),
                    [&](int, int i, RowWriter& out) {
                      const RowView row = A.rows.row(i);
                      for (int k = 0; k < row.size; ++k) {
                        const double value = entry(i, row.columns[k], row.values[k]);
                        out.addIf(value != 0, row.columns[k], value);
                      }
                    })};
}

}  // namespace

bool hasConstraints(const EntryPairs& pairs) {
  return isAnyMarked(pairs.matrix, findConstraints(pairs));
}

std::optional<Elimination> eliminateConstraints(const EntryPairs& pairs) {
  const Matrix& A = pairs.matrix;
  const auto isConstraint = findConstraints(pairs);
  if (!isAnyMarked(A, isConstraint)) {
    return std::nullopt;
  }
  const auto diagonal = A.columns.withGhosts(diagonalOf(A.rows));
  const Matrix rows =
      entrywise(A, [&](int i, int j, double a) { return isConstraint(i) && j != i ? a / diagonal(i) : 0.0; });
  const Matrix columns =
      entrywise(A, [&](int i, int j, double a) { return isConstraint(j) && j != i ? a / diagonal(j) : 0.0; });
  const Matrix others =
      entrywise(A, [&](int i, int j, double) { return j == i && !isConstraint(i) ? 1.0 : 0.0; });
  const Matrix extension = entrywise(A, [&](int i, int j, double a) {
    if (isConstraint(i)) {
      return j == i ? 0.0 : -a / diagonal(i);
    }
    return j == i ? 1.0 : 0.0;
  });
  const Matrix product = galerkinProduct(others, A, extension);
  return Elimination{
      canonicalCopy(
          entrywise(product, [&](int i, int /*j*/, double a) { return isConstraint(i) ? diagonal(i) : a; })),
      columns, rows};
}

}  // namespace Loxos::Details
