#include "cycle/storage/SlicedRows.hpp"

#include "base/BoundsCheck.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// Calls visit(chunk, column) for every entry. It may change the column.
template <class Visit>
void forColumnsByChunk(const char* label, const SlicedRows& rows, const SweepOrder& order,
                       const Visit& visit) {
  forEach(label, order.chunks.count(), [=](int chunk) {
    const RowRange slices = order.slicesOf(chunk);
    for (auto k = rows.start(slices.begin), end = rows.start(slices.end); k < end; ++k) {
      visit(chunk, rows.columns(k));
    }
  });
}

}  // namespace

SlicedRows sliceRows(const SparseRows& rows, const SweepOrder& rowOrder, const SweepOrder& columnOrder) {
  const auto offsets = sliceOffsets(rowOrder, [=](int i) { return rows.rowSize(i); });
  const auto entries = startOf(offsets(rowOrder.numSlices()), sliceHeight);
  SlicedRows sliced{offsets, uninitialized<int>("Loxos::Slice::columns", entries),
                    uninitialized<float>("Loxos::Slice::values", entries)};
  const int numOwned = length(columnOrder.positionOf);
  const int ghostShift = columnOrder.firstGhost() - numOwned;
  const int zeroPosition = columnOrder.zeroPosition();
  const auto rowAt = rowOrder.rowAt;
  const auto positionOf = columnOrder.positionOf;
  forEach("Loxos::Slice::rows", rowOrder.numSlices(), [=](int slice) {
    sliced.clear(slice, zeroPosition);
    for (int lane = 0; lane < sliceHeight && rowAt(slice * sliceHeight + lane) >= 0; ++lane) {
      const RowView row = rows.row(rowAt(slice * sliceHeight + lane));
      auto place = sliced.start(slice) + lane;
      for (int k = 0; k < row.size; ++k, place += sliceHeight) {
        const int j = row.columns[k];
        checkBounds(place < sliced.start(slice + 1), "a row overruns its slice");
        sliced.columns(place) = j < numOwned ? positionOf(j) : j + ghostShift;
        sliced.values(place) = static_cast<float>(row.values[k]);
      }
    }
  });
  return sliced;
}

ChunkCopies separateChunks(const SlicedRows& rows, const SweepOrder& rowOrder, int numColumns) {
  constexpr int unused = -1;
  const int numChunks = rowOrder.chunks.count();
  if (numChunks == 1) {
    return {{}, numColumns};
  }
  const ChunkScratch<int> places(rowOrder.chunks, numColumns, unused);
  forColumnsByChunk("Loxos::Slice::findUsers", rows, rowOrder,
                    [=](int chunk, int column) { places.of(chunk)[column] = column; });
  const auto firstCopy = offsetsOf("Loxos::Slice::countCopies", numColumns, [=](int column) {
    int users = 0;
    for (int chunk = 0; chunk < numChunks; ++chunk) {
      users += static_cast<int>(places.of(chunk)[column] != unused);
    }
    return larger(users - 1, 0);
  });
  const auto originals = uninitialized<int>("Loxos::Slice::originals", firstCopy(numColumns));
  forEach("Loxos::Slice::assignCopies", numColumns, [=](int column) {
    // The last user keeps the original.
    for (int chunk = 0, copy = firstCopy(column); copy < firstCopy(column + 1); ++chunk) {
      if (places.of(chunk)[column] != unused) {
        originals(copy) = column;
        places.of(chunk)[column] = numColumns + copy++;
      }
    }
  });
  forColumnsByChunk("Loxos::Slice::useCopies", rows, rowOrder,
                    [=](int chunk, int& column) { column = places.of(chunk)[column]; });
  return {originals, numColumns};
}

SparseRows unsliceRows(const SlicedRows& rows, const ChunkCopies& copies, const SweepOrder& rowOrder,
                       const SweepOrder& columnOrder) {
  const int zeroPosition = columnOrder.zeroPosition();
  const int firstGhost = columnOrder.firstGhost();
  const int ghostShift = firstGhost - length(columnOrder.positionOf);
  const auto positionOf = rowOrder.positionOf;
  const auto columnAt = columnOrder.rowAt;
  return buildRows(
      "Loxos::Slice::undo", rowOrder.chunks, Content::Values, static_cast<double>(rows.columns.size()),
      [=](int, int i, RowWriter& out) {
        const int slice = positionOf(i) / sliceHeight;
        for (auto k = rows.start(slice) + positionOf(i) % sliceHeight; k < rows.start(slice + 1);
             k += sliceHeight) {
          const int stored = rows.columns(k);
          const int position = stored < copies.first ? stored : copies.originals(stored - copies.first);
          if (position < zeroPosition || position >= firstGhost) {
            out.add(position < zeroPosition ? columnAt(position) : position - ghostShift, rows.values(k));
          }
        }
      });
}

void markSlicesWithGhosts(const SlicedRows& rows, int firstGhost, const Array<bool>& marks) {
  forEach("Loxos::Slice::withGhosts", rows.numSlices(), [=](int slice) {
    int last = 0;
    for (auto k = rows.start(slice), end = rows.start(slice + 1); k < end; ++k) {
      last = larger(last, rows.columns(k));
    }
    marks(slice) = marks(slice) || last >= firstGhost;
  });
}

}  // namespace Loxos::Details
