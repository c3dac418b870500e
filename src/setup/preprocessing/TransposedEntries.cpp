#include "setup/preprocessing/TransposedEntries.hpp"

#include <algorithm>
#include <optional>

#include "base/Loops.hpp"
#include "distributed/GhostNumbering.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// The rows of A, with a stored zero wherever only its transpose has an entry. `index` translates the columns
/// of that into those of A.
SparseRows withSymmetricPattern(const SparseRows& A, const SparseRows& transposed,
                                const std::vector<int>& index) {
  const Chunks chunks(A.numRows());
  const ChunkScratch<int> scratch(chunks, longestRow(transposed));
  const auto writeRow = [&](int chunk, int i, RowWriter& out) {
    const RowView row = A.row(i);
    const RowView image = transposed.row(i);
    int* next = scratch.of(chunk);
    int* const end =
        std::transform(image.columns, image.columns + image.size, next, [&](int j) { return index[j]; });
    std::sort(next, end);
    for (int k = 0; k < row.size; ++k) {
      for (; next < end && *next <= row.columns[k]; ++next) {
        out.addIf(*next < row.columns[k], *next, 0.0);
      }
      out.add(row.columns[k], row.values[k]);
    }
    std::for_each(next, end, [&](int j) { out.add(j, 0.0); });
  };
  return buildRows("Loxos::EntryPairs::merge", chunks, Content::Values, 1.125 * A.numEntries(), writeRow);
}

/// The transpose's values in the order of A's entries, if this rank's rows have a place for each.
std::optional<Array<double>> transposedValues(const SparseRows& A, const SparseRows& transposed,
                                              const std::vector<int>& index) {
  const auto transposedValue = uninitialized<double>("Loxos::EntryPairs::values", A.numEntries());
  const auto lacksPlaceIn = [&](RowRange rows) {
    for (int i = rows.begin; i < rows.end; ++i) {
      const RowView row = A.row(i);
      const RowView image = transposed.row(i);
      double* to = transposedValue.data() + A.offsets(i);
      std::fill_n(to, row.size, 0.0);
      for (int k = 0; k < image.size; ++k) {
        const int j = index[image.columns[k]];
        const auto place = k < row.size && row.columns[k] == j
                               ? k
                               : std::lower_bound(row.columns, row.columns + row.size, j) - row.columns;
        if (place == row.size || row.columns[place] != j) {
          return 1;
        }
        to[place] = image.values[k];
      }
    }
    return 0;
  };
  const bool fits = sumOverChunks<int>("Loxos::EntryPairs::match", A.numRows(), lacksPlaceIn) == 0;
  return fits ? std::optional(transposedValue) : std::nullopt;
}

}  // namespace

EntryPairs withTransposedEntries(const Matrix& A) {
  const Matrix transposed = transpose(A, Content::Values);
  GhostNumbering numbering(A.columns);
  std::vector<int> index(transposed.columns.size());
  for (std::size_t j = 0; j < index.size(); ++j) {
    index[j] = numbering.localIndex(transposed.columns.globalId(static_cast<int>(j)));
  }
  if (const auto transposedValue = transposedValues(A.rows, transposed.rows, index)) {
    return {{A.rowPartition, numbering.halo(), A.rows}, *transposedValue};
  }
  const SparseRows padded = withSymmetricPattern(A.rows, transposed.rows, index);
  return {{A.rowPartition, numbering.halo(), padded},
          transposedValues(padded, transposed.rows, index).value()};
}

void transformSimilarly(const EntryPairs& pairs, const Array<double>& t) {
  const SparseRows& rows = pairs.matrix.rows;
  const auto all = pairs.matrix.columns.withGhosts(t);
  forEach("Loxos::EntryPairs::transform", rows.numRows(), [&](int i) {
    for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
      const double ratio = all(i) / all(rows.columns(k));
      rows.values(k) *= ratio;
      pairs.transposedValue(k) /= ratio;
    }
  });
}

}  // namespace Loxos::Details
