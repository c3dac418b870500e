#pragma once

#include "cycle/storage/SweepOrder.hpp"

namespace Loxos::Details {

/// Sliced ELLPACK: rows stored a slice at a time, entry by entry across the slice, and padded with zeros.
/// Values are single precision to halve their traffic. Vectors and sums stay double, so the product
/// is linear to double precision, which GMRES relies on.
struct SlicedRows {
  Array<int> offsets;  ///< by slice, in groups of sliceHeight entries
  Array<int> columns;
  Array<float> values;

  int numSlices() const { return length(offsets) - 1; }
  std::ptrdiff_t start(int slice) const { return startOf(offsets(slice), sliceHeight); }
  double bytes() const {
    return static_cast<double>((offsets.size() + columns.size()) * sizeof(int) +
                               values.size() * sizeof(float));
  }

  /// Fills a slice with padding. Each lane has a zero of its own, so that scattering to them never waits.
  void clear(int slice, int zeroPosition) const {
    const auto padding = Pack<int, sliceHeight, 32>::of([=](int lane) { return zeroPosition + lane; });
    int* column = columns.data();
    float* value = values.data();
    for (auto k = start(slice), end = start(slice + 1); k < end; k += sliceHeight) {
      padding.store(column + k);
      Pack<float, sliceHeight, 32>().store(value + k);
    }
  }
};

/// Further places at the end of a vector for the entries that several chunks use, so that threads never race.
struct ChunkCopies {
  Array<int> originals;  ///< a position for each copy; the copies of one are consecutive
  int first = 0;

  int end() const { return first + length(originals); }
};

/// The offsets of slices in which row i has rowSize(i) entries.
template <class RowSize>
Array<int> sliceOffsets(const SweepOrder& order, const RowSize& rowSize) {
  const auto rowAt = order.rowAt;
  return offsetsOf("Loxos::Slice::offsets", order.numSlices(), [=](int slice) {
    int longest = 0;
    for (int lane = 0; lane < sliceHeight; ++lane) {
      const int i = rowAt(slice * sliceHeight + lane);
      longest = larger(longest, i < 0 ? 0 : rowSize(i));
    }
    return longest;
  });
}

/// The rows of a matrix in `rowOrder`, acting on vectors in `columnOrder`.
SlicedRows sliceRows(const SparseRows& rows, const SweepOrder& rowOrder, const SweepOrder& columnOrder);

/// Renumbers the columns, which are below `numColumns`, such that no two chunks of rows share one.
ChunkCopies separateChunks(const SlicedRows& rows, const SweepOrder& rowOrder, int numColumns);

/// Undoes the two above, but for the rounding.
SparseRows unsliceRows(const SlicedRows& rows, const ChunkCopies& copies, const SweepOrder& rowOrder,
                       const SweepOrder& columnOrder);

/// Marks the slices with an entry at or after `firstGhost`.
void markSlicesWithGhosts(const SlicedRows& rows, int firstGhost, const Array<bool>& marks);

}  // namespace Loxos::Details
