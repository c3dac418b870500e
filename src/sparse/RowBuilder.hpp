#pragma once

#include <algorithm>
#include <cmath>

#include "base/Loops.hpp"
#include "base/Random.hpp"
#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// Takes the entries of a chunk's rows. Past its capacity it only counts them.
class RowWriter {
 public:
  RowWriter(int* ends, int* columns, double* values, std::ptrdiff_t capacity)
      : ends_(ends), columns_(columns), values_(values), capacity_(capacity) {}

  void add(int column, double value) { addIf(true, column, value); }

  // These two do not branch on `wanted`, which is rarely predictable.
  void addIf(bool wanted, int column, double value) {
    if (size_ < capacity_) {
      values_[size_] = value;
    }
    addIf(wanted, column);
  }
  void addIf(bool wanted, int column) {
    if (size_ < capacity_) {
      columns_[size_] = column;
    }
    size_ += static_cast<int>(wanted);
  }

  void endRow() { *ends_++ = static_cast<int>(size_); }

  std::ptrdiff_t size() const { return size_; }

 private:
  int* ends_;
  int* columns_;
  double* values_;
  std::ptrdiff_t capacity_;
  std::ptrdiff_t size_ = 0;
};

/// Room for the rows of every chunk, before their sizes are known.
struct RowDraft {
  RowDraft(const Chunks& chunks, Content content, std::ptrdiff_t capacity);

  std::ptrdiff_t largestChunk() const;
  SparseRows finish() const;

  Chunks chunks;
  Content content;
  std::ptrdiff_t capacity;      ///< entries per chunk
  SparseRows rows;              ///< offsets count from the start of their chunk
  Array<std::ptrdiff_t> sizes;  ///< entries in each chunk
};

template <class WriteChunk>
void fillDraft(const char* label, const RowDraft& draft, const WriteChunk& writeChunk) {
  forEach(label, draft.chunks.count(), [=](int chunk) {
    const std::ptrdiff_t first = draft.capacity * chunk;
    RowWriter out(
        draft.rows.offsets.data() + draft.chunks.begin(chunk) + 1, draft.rows.columns.data() + first,
        draft.content == Content::Values ? draft.rows.values.data() + first : nullptr, draft.capacity);
    writeChunk(chunk, out);
    draft.sizes(chunk) = out.size();
  });
}

/// Builds rows in one pass of writeChunk(chunk, writer), or in two if `expectedEntries` was too low.
/// A generous guess leaves its spare pages untouched, but fits fewer of the heap's holes.
template <class WriteChunk>
SparseRows buildChunks(const char* label, const Chunks& chunks, Content content, double expectedEntries,
                       const WriteChunk& writeChunk) {
  constexpr double largestChunkOverMean = 1.25;
  const double margin = chunks.count() > 1 ? largestChunkOverMean : 1.0;
  RowDraft draft(chunks, content, static_cast<std::ptrdiff_t>(margin * expectedEntries / chunks.count()));
  fillDraft(label, draft, writeChunk);
  if (const auto needed = draft.largestChunk(); needed > draft.capacity) {
    draft = RowDraft(chunks, content, needed);
    fillDraft(label, draft, writeChunk);
  }
  return draft.finish();
}

/// Like buildChunks(), but calls writeRow(chunk, row, writer) for each row.
template <class WriteRow>
SparseRows buildRows(const char* label, const Chunks& chunks, Content content, double expectedEntries,
                     const WriteRow& writeRow) {
  return buildChunks(label, chunks, content, expectedEntries, [=](int chunk, RowWriter& out) {
    for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
      writeRow(chunk, i, out);
      out.endRow();
    }
  });
}

/// Entries enough for every chunk of the rows that writeRow gives, judged by a scattered sample.
template <class WriteRow>
double estimateEntries(const Chunks& chunks, const WriteRow& writeRow) {
  // The noisiest chunk sizes them all, so short chunks are sampled more densely.
  constexpr int samplesWanted = 256;
  const int spacing = std::clamp(chunks.longest() / samplesWanted, 32, 128);
  const auto largest = maxOver<double>("Loxos::RowBuilder::estimate", chunks.count(), [=](int chunk) {
    const RowRange rows = chunks.rowsOf(chunk);
    double entries = 0;
    for (int first = rows.begin; first < rows.end; first += spacing) {
      const int count = min(spacing, rows.end - first);
      RowWriter counter(nullptr, nullptr, nullptr, 0);
      writeRow(chunk, first + static_cast<int>(scramble(first) % count), counter);
      entries += static_cast<double>(counter.size()) * count;
    }
    return entries;
  });
  const double samplesInChunk = 1.0 + static_cast<double>(chunks.longest()) / spacing;
  return largest * chunks.count() * (1.05 + 2 / std::sqrt(samplesInChunk));
}

}  // namespace Loxos::Details
