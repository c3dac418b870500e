#pragma once

#include <cstdint>

#include "cycle/storage/SweepOrder.hpp"

namespace Loxos::Details {

/// Sliced ELLPACK: rows stored a slice at a time, entry by entry across the slice, and padded with zeros.
/// Values are single precision to halve their traffic. Vectors and sums stay double, so the product
/// is linear to double precision, which GMRES relies on.
///
/// Columns take 16 bits, counted from the least of their slice. A wide slice, for which that is too few, has
/// their upper halves in a second array. Padding repeats a column of its slice, so it reads nothing that the
/// slice would not.
struct SlicedRows {
  /// In a consecutive slice each group of entries reads neighbouring places, as on a structured mesh.
  enum class Shape { Consecutive, Narrow, Wide };
  struct Head {
    int base;  ///< of the columns
    Shape shape;
  };

  static constexpr int noColumn = -1;
  static constexpr unsigned halfBits = 16;

  SlicedRows() = default;
  /// With entries that are not yet set.
  explicit SlicedRows(const Array<int>& offsets);

  int numSlices() const { return length(offsets) - 1; }
  std::ptrdiff_t start(int slice) const { return startOf(offsets(slice), sliceHeight); }
  std::ptrdiff_t size(int slice) const { return start(slice + 1) - start(slice); }
  std::ptrdiff_t largestSize() const;
  double bytes() const;

  /// The column of entry k, which lies in `slice`.
  int column(int slice, std::ptrdiff_t k) const {
    return lowerHalves(k) +
           (heads(slice).shape == Shape::Wide ? upperHalves(k) << halfBits : heads(slice).base);
  }
  /// Takes size(slice) columns, which it overwrites. Padding is `noColumn`.
  void setColumns(int slice, int* columns) const;

  Array<int> offsets;  ///< by slice, in groups of sliceHeight entries
  Array<Head> heads;   ///< by slice
  Array<std::uint16_t> lowerHalves;
  Array<std::uint16_t> upperHalves;
  Array<float> values;
};

/// Sets so many entries of a slice in the making to padding.
inline void clearSlice(std::ptrdiff_t size, int* columns, float* values) {
  for (std::ptrdiff_t k = 0; k < size; k += sliceHeight) {
    Pack<int, sliceHeight, 32>::all(SlicedRows::noColumn).store(columns + k);
    Pack<float, sliceHeight, 32>().store(values + k);
  }
}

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
      longest = max(longest, i < 0 ? 0 : rowSize(i));
    }
    return longest;
  });
}

/// The rows of a matrix in `rowOrder`, acting on vectors in `columnOrder`.
SlicedRows sliceRows(const SparseRows& rows, const SweepOrder& rowOrder, const SweepOrder& columnOrder);

/// Renumbers the columns, which are below `numColumns`, such that no two chunks of rows share one.
ChunkCopies separateChunks(const SlicedRows& rows, const SweepOrder& rowOrder, int numColumns);

/// Turns sliced rows back into compressed ones, whose values stay rounded.
SparseRows unsliceRows(const SlicedRows& rows, const ChunkCopies& copies, const SweepOrder& rowOrder,
                       const SweepOrder& columnOrder);

/// Marks the slices with an entry at or after `firstGhost`.
void markSlicesWithGhosts(const SlicedRows& rows, int firstGhost, const Array<bool>& marks);

}  // namespace Loxos::Details
