#include "sparse/TripleProduct.hpp"

#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// Not a character type, which could alias the rest.
enum class Vacancy : unsigned char { Taken, Vacant };

/// A sparse row being summed in a dense array. It must be left empty for the next row.
struct RowSum {
  double* values;
  Vacancy* vacancy;
  int* columns;
  std::size_t size;

  LOXOS_INLINE void add(std::ptrdiff_t column, double value) {
    columns[size] = static_cast<int>(column);
    size += static_cast<std::size_t>(vacancy[column]);
    vacancy[column] = Vacancy::Taken;
    values[column] += value;
  }

  LOXOS_INLINE double take(std::ptrdiff_t column) const {
    const double value = values[column];
    values[column] = 0;
    vacancy[column] = Vacancy::Vacant;
    return value;
  }
};

class RowSums {
 public:
  RowSums(const Chunks& chunks, int numColumns)
      : values_(chunks, numColumns, 0.0),
        vacancy_(chunks, numColumns, Vacancy::Vacant),
        columns_(chunks, numColumns + 1) {}

  RowSum of(int chunk) const { return {values_.of(chunk), vacancy_.of(chunk), columns_.of(chunk), 0}; }

 private:
  ChunkScratch<double> values_;
  ChunkScratch<Vacancy> vacancy_;
  ChunkScratch<int> columns_;
};

/// sum += factor(k) M[rows[k]] for k < count. It is not inlined, so that all it needs stays in registers.
template <class Factor>
__attribute__((noinline)) void addRows(const OverlappedRows& M, const int* rows, std::size_t count,
                                       Factor factor, RowSum& result) {
  RowSum sum = result;
  const int numOwned = M.owned.numRows();
  const int* offsets = M.owned.offsets.data();
  const int* columns = M.owned.columns.data();
  const double* values = M.owned.values.data();
  for (std::size_t r = 0; r < count; ++r) {
    const int i = rows[r];
    const double weight = factor(r, i);
    if (i < numOwned) {
      for (std::ptrdiff_t k = offsets[i], end = offsets[i + 1]; k < end; ++k) {
        sum.add(columns[k], weight * values[k]);
      }
    } else {
      const RowView row = M.ghosts.row(i - numOwned);
      for (int k = 0; k < row.size; ++k) {
        sum.add(row.columns[k], weight * row.values[k]);
      }
    }
  }
  result.size = sum.size;
}

}  // namespace

SparseRows tripleProduct(const SparseRows& R, const OverlappedRows& A, const OverlappedRows& P, int numFine,
                         int numCoarse) {
  const Chunks chunks(R.numRows());
  const RowSums fineSums(chunks, numFine);
  const RowSums coarseSums(chunks, numCoarse);
  const auto writeRow = [=](int chunk, int i, RowWriter& out) {
    constexpr int rowsAhead = 4;
    const RowView later = R.row(smaller(i + rowsAhead, R.numRows() - 1));
    if (later.size > 0) {
      prefetchRow(A.row(later.columns[later.size - 1]));
    }
    const RowView r = R.row(i);
    RowSum ra = fineSums.of(chunk);
    addRows(
        A, r.columns, r.size, [values = r.values](std::size_t k, int) { return values[k]; }, ra);
    RowSum rap = coarseSums.of(chunk);
    rap.add(i, 0.0);
    addRows(
        P, ra.columns, ra.size, [ra](std::size_t, int j) { return ra.take(j); }, rap);
    for (std::size_t k = 0; k < rap.size; ++k) {
      out.add(rap.columns[k], rap.take(rap.columns[k]));
    }
  };
  return buildRows("Loxos::Galerkin::product", chunks, Content::Values, estimateEntries(chunks, writeRow),
                   writeRow);
}

}  // namespace Loxos::Details
