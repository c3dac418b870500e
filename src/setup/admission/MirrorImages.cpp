#include "setup/admission/MirrorImages.hpp"

#include <algorithm>
#include <optional>

#include "base/Loops.hpp"
#include "distributed/GhostNumbering.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

struct MirroredEntry {
  int column;
  double own;
  double mirrored;
};

/// Row i of A and of its transpose, whose columns `index` translates into those of A. Returns the end.
MirroredEntry* mergedRow(const SparseRows& A, const SparseRows& transposed, const std::vector<int>& index,
                         int i, MirroredEntry* first) {
  MirroredEntry* end = first;
  for (int k = A.offsets(i); k < A.offsets(i + 1); ++k) {
    *end++ = {A.columns(k), A.values(k), 0};
  }
  for (int k = transposed.offsets(i); k < transposed.offsets(i + 1); ++k) {
    *end++ = {index[transposed.columns(k)], 0, transposed.values(k)};
  }
  std::sort(first, end, [](const MirroredEntry& a, const MirroredEntry& b) { return a.column < b.column; });
  MirroredEntry* last = first;
  for (const MirroredEntry* entry = first + 1; entry < end; ++entry) {
    if (entry->column == last->column) {
      *last = {last->column, last->own + entry->own, last->mirrored + entry->mirrored};
    } else {
      *++last = *entry;
    }
  }
  return last + 1;
}

/// The transpose's values in the order of A's entries, if the pattern of this rank's rows is symmetric.
std::optional<Array<double>> mirroredOnSamePattern(const SparseRows& A, const SparseRows& transposed,
                                                   const std::vector<int>& index) {
  const auto mirrored = uninitialized<double>("Loxos::Mirror::values", A.numEntries());
  const auto differs = [&](int i) {
    const RowView row = A.row(i);
    const RowView image = transposed.row(i);
    bool isSame = row.size == image.size;
    for (int k = 0; isSame && k < row.size; ++k) {
      const int j = index[image.columns[k]];
      const auto place =
          row.columns[k] == j ? k : std::find(row.columns, row.columns + row.size, j) - row.columns;
      if (isSame = place < row.size; isSame) {
        mirrored(A.offsets(i) + place) = image.values[k];
      }
    }
    return !isSame;
  };
  return findFirst("Loxos::Mirror::match", A.numRows(), differs) < 0 ? std::optional(mirrored) : std::nullopt;
}

}  // namespace

MirrorImages withMirrorImages(const Matrix& A) {
  const Matrix transposed = transpose(A, Content::Values);
  GhostNumbering numbering(A.columns);
  std::vector<int> index(transposed.columns.size());
  for (std::size_t j = 0; j < index.size(); ++j) {
    index[j] = numbering.localIndex(transposed.columns.globalId(static_cast<int>(j)));
  }
  if (const auto mirrored = mirroredOnSamePattern(A.rows, transposed.rows, index)) {
    return {{A.rowPartition, numbering.halo(), A.rows}, *mirrored};
  }

  // Each entry is written twice, once with each value, and the pairs are then parted.
  const Chunks chunks(A.numRows());
  const ChunkScratch<MirroredEntry> scratch(chunks, longestRow(A.rows) + longestRow(transposed.rows));
  const SparseRows pairs =
      buildRows("Loxos::Mirror::merge", chunks, Content::Values, 2.25 * A.rows.numEntries(),
                [&](int chunk, int i, RowWriter& out) {
                  const MirroredEntry* end = mergedRow(A.rows, transposed.rows, index, i, scratch.of(chunk));
                  for (const MirroredEntry* entry = scratch.of(chunk); entry < end; ++entry) {
                    out.add(entry->column, entry->own);
                    out.add(entry->column, entry->mirrored);
                  }
                });
  const int count = pairs.numEntries() / 2;
  const SparseRows rows{
      tabulate<int>("Loxos::offsets", A.numRows() + 1, [&](int i) { return pairs.offsets(i) / 2; }),
      tabulate<int>("Loxos::columns", count, [&](int k) { return pairs.columns(2 * k); }),
      tabulate<double>("Loxos::values", count, [&](int k) { return pairs.values(2 * k); })};
  return {{A.rowPartition, numbering.halo(), rows},
          tabulate<double>("Loxos::Mirror::values", count, [&](int k) { return pairs.values(2 * k + 1); })};
}

void transformSimilarly(const MirrorImages& images, const Array<double>& t) {
  const SparseRows& rows = images.matrix.rows;
  const auto all = images.matrix.columns.withGhosts(t);
  forEach("Loxos::Mirror::transform", rows.numRows(), [&](int i) {
    for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
      const double ratio = all(i) / all(rows.columns(k));
      rows.values(k) *= ratio;
      images.mirrored(k) /= ratio;
    }
  });
}

}  // namespace Loxos::Details
