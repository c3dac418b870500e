#include "sparse/RowBuilder.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace Loxos::Details {

RowDraft::RowDraft(const Chunks& chunks, Content content, std::ptrdiff_t capacity)
    : chunks(chunks),
      content(content),
      capacity(capacity),
      rows{uninitialized<int>("Loxos::offsets", chunks.begin(chunks.count()) + std::size_t{1}),
           partlyUsed<int>("Loxos::columns", capacity * chunks.count()),
           partlyUsed<double>("Loxos::values", content == Content::Values ? capacity * chunks.count() : 0)},
      sizes(uninitialized<std::ptrdiff_t>("Loxos::chunkSizes", chunks.count())) {
  copyInto(rows.offsets, zeros<int>("Loxos::offsets", 1));
}

std::ptrdiff_t RowDraft::largestChunk() const {
  const auto counts = toVector(sizes);
  return *std::max_element(counts.begin(), counts.end());
}

SparseRows RowDraft::finish() const {
  auto ends = toVector(sizes);
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  const std::ptrdiff_t entries = ends.back();
  if (entries > std::numeric_limits<int>::max()) {
    throw std::length_error("Loxos: a level has over 2^31 entries on one rank. Use more ranks.");
  }
  const std::ptrdiff_t numValues = content == Content::Values ? entries : 0;
  if (chunks.count() == 1) {
    return {rows.offsets, slice(rows.columns, 0, entries), slice(rows.values, 0, numValues)};
  }
  SparseRows packed{rows.offsets, uninitialized<int>("Loxos::columns", entries),
                    uninitialized<double>("Loxos::values", numValues)};
  const auto chunkEnds = toArray("Loxos::chunkEnds", ends);
  const RowDraft& draft = *this;
  forEach("Loxos::RowBuilder::pack", chunks.count(), [=](int chunk) {
    const std::ptrdiff_t size = draft.sizes(chunk);
    const std::ptrdiff_t from = draft.capacity * chunk;
    const std::ptrdiff_t to = chunkEnds(chunk) - size;
    for (int i = draft.chunks.begin(chunk), end = draft.chunks.end(chunk); i < end; ++i) {
      packed.offsets(i + 1) += static_cast<int>(to);
    }
    for (std::ptrdiff_t k = 0; k < size; ++k) {
      packed.columns(to + k) = draft.rows.columns(from + k);
    }
    for (std::ptrdiff_t k = 0; k < min(size, numValues); ++k) {
      packed.values(to + k) = draft.rows.values(from + k);
    }
  });
  return packed;
}

}  // namespace Loxos::Details
