#include "kernels/TripleProduct.hpp"

#include "kernels/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// A sparse row being summed in a dense array. It must be left empty for the next row.
struct RowSum {
  double* values;
  bool* present;
  int* columns;
  int size;

  KOKKOS_INLINE_FUNCTION void add(int column, double value) {
    columns[size] = column;
    size += static_cast<int>(!present[column]);
    present[column] = true;
    values[column] += value;
  }

  KOKKOS_INLINE_FUNCTION void addRow(double factor, const RowView& row) {
    for (int k = 0; k < row.size; ++k) {
      add(row.columns[k], factor * row.values[k]);
    }
  }

  KOKKOS_INLINE_FUNCTION double take(int column) const {
    const double value = values[column];
    values[column] = 0;
    present[column] = false;
    return value;
  }
};

class RowSums {
 public:
  RowSums(const Chunks& chunks, int numColumns)
      : values_(chunks, numColumns, 0.0),
        present_(chunks, numColumns, false),
        columns_(chunks, numColumns + 1) {}

  KOKKOS_INLINE_FUNCTION RowSum of(int chunk) const {
    return {values_.of(chunk), present_.of(chunk), columns_.of(chunk), 0};
  }

 private:
  ChunkScratch<double> values_;
  ChunkScratch<bool> present_;
  ChunkScratch<int> columns_;
};

}  // namespace

SparseRows tripleProduct(const SparseRows& R, const OverlappedRows& A, const OverlappedRows& P, int numFine,
                         int numCoarse) {
  const Chunks chunks(R.numRows());
  const RowSums fineSums(chunks, numFine);
  const RowSums coarseSums(chunks, numCoarse);
  const double expected = 2.0 * (A.owned.numEntries() + A.ghosts.numEntries());
  return buildRows(
      "Loxos::Galerkin::product", chunks, Content::Values, expected,
      KOKKOS_LAMBDA(int chunk, int i, RowWriter& out) {
        RowSum ra = fineSums.of(chunk);
        const RowView r = R.row(i);
        for (int k = 0; k < r.size; ++k) {
          ra.addRow(r.values[k], A.row(r.columns[k]));
        }
        RowSum rap = coarseSums.of(chunk);
        rap.add(i, 0.0);
        for (int k = 0; k < ra.size; ++k) {
          rap.addRow(ra.take(ra.columns[k]), P.row(ra.columns[k]));
        }
        for (int k = 0; k < rap.size; ++k) {
          out.add(rap.columns[k], rap.take(rap.columns[k]));
        }
      });
}

}  // namespace Loxos::Details
