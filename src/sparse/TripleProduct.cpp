#include "sparse/TripleProduct.hpp"

#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

constexpr int vacant = -1;

/// A product reads its factors in more streams than the processor's own prefetcher follows.
constexpr int entriesAhead = 48;
/// A row of R with more entries reaches too many places of A for these to stay in the cache.
constexpr std::size_t manyTerms = 16;

struct Term {
  int column;
  double value;
};

/// A sparse row being summed in a hash table. It must be left empty for the next row.
template <bool HasSlotForEach>
struct RowSum {
  double* values;
  int* columns;
  int* slots;  ///< those in use
  std::size_t mask;
  std::size_t size;

  LOXOS_INLINE void add(std::ptrdiff_t column, double value) {
    std::size_t slot = HasSlotForEach ? column : column & mask;
    int held = columns[slot];
    // One branch, and a rare one, since `vacant` is negative.
    while (!HasSlotForEach && __builtin_expect(static_cast<long>((held ^ column) > 0), 0) != 0) {
      slot = (slot + 1) & mask;
      held = columns[slot];
    }
    slots[size] = static_cast<int>(slot);
    size += static_cast<unsigned>(held) >> 31U;
    columns[slot] = static_cast<int>(column);
    values[slot] += value;
  }

  LOXOS_INLINE Term take(std::size_t k) const {
    const int slot = slots[k];
    const int column = std::exchange(columns[slot], vacant);
    return {HasSlotForEach ? slot : column, std::exchange(values[slot], 0.0)};
  }
};

class RowSums {
 public:
  RowSums(const Chunks& chunks, const TableShape& shape)
      : values_(chunks, shape.size, 0.0),
        columns_(chunks, shape.size, vacant),
        slots_(chunks, shape.size + 1),
        mask_(shape.mask) {}

  template <bool HasSlotForEach>
  RowSum<HasSlotForEach> of(int chunk) const {
    return {values_.of(chunk), columns_.of(chunk), slots_.of(chunk), mask_, 0};
  }

 private:
  ChunkScratch<double> values_;
  ChunkScratch<int> columns_;
  ChunkScratch<int> slots_;
  std::size_t mask_;
};

/// Adds the product of M and the sparse row of term(k), k < count. It is not inlined, so that all it needs
/// stays in registers.
template <class Terms, class Sum>
__attribute__((noinline)) void addRows(const OverlappedRows& M, std::size_t count, Terms term, Sum& result) {
  Sum sum = result;
  const int numOwned = M.owned.numRows();
  const int* offsets = M.owned.offsets.data();
  const int* columns = M.owned.columns.data();
  const double* values = M.owned.values.data();
  for (std::size_t r = 0; r < count; ++r) {
    const auto [i, weight] = term(r);
    if (count > manyTerms) {
      prefetchRow(M.row(term(min(r + 2, count - 1)).column));
    }
    if (i < numOwned) {
      prefetch(columns + offsets[i + 1] + entriesAhead);
      prefetch(values + offsets[i + 1] + entriesAhead);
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

/// Adds the product of a sparse row and an M with short rows, whose ends no processor predicts. Their terms
/// are first listed, a few at a time whatever the row's size, and then added in one long loop.
template <int Together, class Sum>
__attribute__((noinline)) void addShortRows(const OverlappedRows& M, const Sum& weights, Sum& result) {
  constexpr int room = 256;
  using Columns = Pack<int, Together, Together * sizeof(int)>;
  using Values = Pack<double, Together, Together * sizeof(double)>;
  int listedColumns[room + Together];
  double listedValues[room + Together];
  const Sum from = weights;
  Sum sum = result;
  const int numOwned = M.owned.numRows();
  const int* offsets = M.owned.offsets.data();
  const int* columns = M.owned.columns.data();
  const double* values = M.owned.values.data();
  const int lastStart = M.owned.numEntries() - Together;
  for (std::size_t r = 0; r < from.size;) {
    std::ptrdiff_t listed = 0;
    for (; r < from.size && listed < room; ++r) {
      const auto [i, weight] = from.take(r);
      if (i < numOwned && offsets[i + 1] - offsets[i] <= Together && offsets[i] <= lastStart) {
        prefetch(columns + offsets[i] + entriesAhead);
        prefetch(values + offsets[i] + entriesAhead);
        Columns::load(columns + offsets[i]).store(listedColumns + listed);
        (weight * Values::load(values + offsets[i])).store(listedValues + listed);
        listed += offsets[i + 1] - offsets[i];
      } else {
        const RowView row = M.row(i);
        for (int k = 0; k < row.size; ++k) {
          sum.add(row.columns[k], weight * row.values[k]);
        }
      }
    }
    for (std::ptrdiff_t k = 0; k < listed; ++k) {
      sum.add(listedColumns[k], listedValues[k]);
    }
  }
  result.size = sum.size;
}

template <bool HasSlotForEach>
SparseRows tripleProductAs(const SparseRows& R, const OverlappedRows& A, const OverlappedRows& P, int numFine,
                           int numCoarse) {
  const Chunks chunks(R.numRows());
  const double longestOfRA = static_cast<double>(longestRow(R)) * longestRow(A);
  const RowSums fineSums(chunks, TableShape(chunks, numFine, longestOfRA));
  const RowSums coarseSums(chunks, TableShape(chunks, numCoarse, 1 + longestOfRA * longestRow(P)));
  constexpr int longestShortRow = 3;  // on average; the product with such rows has a kernel of its own
  const bool hasHighCaliber = P.owned.numEntries() > startOf(longestShortRow, P.owned.numRows());
  const auto writeRow = [=](int chunk, int i, RowWriter& out) {
    constexpr int rowsAhead = 4;
    const RowView later = R.row(min(i + rowsAhead, R.numRows() - 1));
    if (later.size > 0) {
      prefetchRow(A.row(later.columns[later.size - 1]));
    }
    const RowView r = R.row(i);
    auto ra = fineSums.of<HasSlotForEach>(chunk);
    addRows(
        A, r.size,
        [r](std::size_t k) {
          return Term{r.columns[k], r.values[k]};
        },
        ra);
    auto rap = coarseSums.of<HasSlotForEach>(chunk);
    rap.add(i, 0.0);
    hasHighCaliber ? addShortRows<16>(P, ra, rap) : addShortRows<4>(P, ra, rap);
    for (std::size_t k = 0; k < rap.size; ++k) {
      const Term entry = rap.take(k);
      out.add(entry.column, entry.value);
    }
  };
  return buildRows("Loxos::Galerkin::product", chunks, Content::Values, estimateEntries(chunks, writeRow),
                   writeRow);
}

}  // namespace

SparseRows tripleProduct(const SparseRows& R, const OverlappedRows& A, const OverlappedRows& P, int numFine,
                         int numCoarse) {
  return (Chunks(R.numRows()).count() == 1 ? tripleProductAs<true> : tripleProductAs<false>)(R, A, P, numFine,
                                                                                             numCoarse);
}

}  // namespace Loxos::Details
