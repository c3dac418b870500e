#include "cycle/storage/SlicedRows.hpp"

#include <algorithm>
#include <iterator>
#include <vector>

#include "base/Atomics.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

using SliceColumns = Pack<int, sliceHeight, 32>;

/// Calls visit(chunk, slice, its columns) for every slice.
template <class Visit>
void forSlicesByChunk(const char* label, const SlicedRows& rows, const SweepOrder& order,
                      const Visit& visit) {
  const ChunkScratch<int> scratch(order.chunks, rows.largestSize());
  forEach(label, order.chunks.count(), [&](int chunk) {
    int* columns = scratch.of(chunk);
    const RowRange slices = order.slicesOf(chunk);
    for (int slice = slices.begin; slice < slices.end; ++slice) {
      for (std::ptrdiff_t k = 0, size = rows.size(slice); k < size; ++k) {
        columns[k] = rows.column(slice, rows.start(slice) + k);
      }
      visit(chunk, slice, columns);
    }
  });
}

}  // namespace

SlicedRows::SlicedRows(const Array<int>& offsets)
    : offsets(offsets),
      heads(uninitialized<Head>("Loxos::Slice::heads", numSlices())),
      lowerHalves(uninitialized<std::uint16_t>("Loxos::Slice::columns", start(numSlices()))),
      upperHalves(sparselyUsed<std::uint16_t>("Loxos::Slice::wideColumns", lowerHalves.size())),
      values(uninitialized<float>("Loxos::Slice::values", lowerHalves.size())) {}

std::ptrdiff_t SlicedRows::largestSize() const {
  return maxOver<std::ptrdiff_t>("Loxos::Slice::largest", numSlices(),
                                 [&](int slice) { return size(slice); });
}

double SlicedRows::bytes() const {
  return sumOver<double>("Loxos::Slice::bytes", numSlices(), [&](int slice) {
    const std::size_t ofEntry =
        sizeof(float) + (heads(slice).shape == Shape::Wide ? 2 : 1) * sizeof(std::uint16_t);
    return static_cast<double>(sizeof(int) + sizeof(Head) + size(slice) * ofEntry);
  });
}

void SlicedRows::setColumns(int slice, int* columns) const {
  const std::ptrdiff_t count = size(slice);
  if (count == 0) {
    heads(slice) = {0, Shape::Narrow};
    return;
  }
  // Each lane pads with its own last column, so that scattering to the padding seldom waits.
  const SliceColumns none = SliceColumns::all(noColumn);
  SliceColumns last = SliceColumns::all(*std::max_element(columns, columns + sliceHeight));
  SliceColumns least = last;
  SliceColumns greatest = last;
  SliceColumns strays;
  const SliceColumns lanes = SliceColumns::of([](int lane) { return lane; });
  for (std::ptrdiff_t k = 0; k < count; k += sliceHeight) {
    const SliceColumns given = SliceColumns::load(columns + k);
    last = whereGreater(given, none, given, last);
    last.store(columns + k);
    least = min(least, last);
    greatest = max(greatest, last);
    const SliceColumns offset = last - lanes - SliceColumns::all(last[0]);
    strays = max(strays, max(offset, SliceColumns() - offset));
  }
  int base = INT_MAX;
  int top = 0;
  int stray = 0;
  for (int lane = 0; lane < sliceHeight; ++lane) {
    base = min(base, least[lane]);
    top = max(top, greatest[lane]);
    stray = max(stray, strays[lane]);
  }
  const auto store = [&](std::uint16_t* to, int origin, unsigned shift) {
    for (std::ptrdiff_t k = 0; k < count; k += sliceHeight) {
      LOXOS_SIMD
      for (int lane = 0; lane < sliceHeight; ++lane) {
        to[k + lane] = static_cast<std::uint16_t>((columns[k + lane] - origin) >> shift);
      }
    }
  };
  const bool isWide = top - base > UINT16_MAX;
  heads(slice) = {isWide ? 0 : base,
                  isWide ? Shape::Wide : (stray == 0 ? Shape::Consecutive : Shape::Narrow)};
  store(lowerHalves.data() + start(slice), heads(slice).base, 0);
  if (isWide) {
    store(upperHalves.data() + start(slice), 0, halfBits);
  }
}

SlicedRows sliceRows(const SparseRows& rows, const SweepOrder& rowOrder, const SweepOrder& columnOrder) {
  SlicedRows sliced(sliceOffsets(rowOrder, [=](int i) { return rows.rowSize(i); }));
  const int numOwned = length(columnOrder.positionOf);
  const int ghostShift = columnOrder.firstGhost() - numOwned;
  const int* rowAt = rowOrder.rowAt.data();
  const int* positionOf = columnOrder.positionOf.data();
  const ChunkScratch<int> scratch(rowOrder.chunks, sliced.largestSize());
  forEach("Loxos::Slice::rows", rowOrder.chunks.count(), [&](int chunk) {
    int* columns = scratch.of(chunk);
    const RowRange slices = rowOrder.slicesOf(chunk);
    for (int slice = slices.begin; slice < slices.end; ++slice) {
      float* values = sliced.values.data() + sliced.start(slice);
      clearSlice(sliced.size(slice), columns, values);
      for (int lane = 0; lane < sliceHeight && rowAt[slice * sliceHeight + lane] >= 0; ++lane) {
        const RowView row = rows.row(rowAt[slice * sliceHeight + lane]);
        for (std::ptrdiff_t k = 0, place = lane; k < row.size; ++k, place += sliceHeight) {
          const int j = row.columns[k];
          columns[place] = j < numOwned ? positionOf[j] : j + ghostShift;
          values[place] = static_cast<float>(row.values[k]);
        }
      }
      sliced.setColumns(slice, columns);
    }
  });
  return sliced;
}

ChunkCopies separateChunks(const SlicedRows& rows, const SweepOrder& rowOrder, int numColumns) {
  if (rowOrder.chunks.count() == 1) {
    return {{}, numColumns};
  }
  // The last chunk that uses a column keeps the original.
  const auto keeper = zeros<int>("Loxos::Slice::keeper", numColumns);
  forSlicesByChunk(
      "Loxos::Slice::findKeepers", rows, rowOrder, [&](int chunk, int slice, const int* columns) {
        std::for_each(columns, columns + rows.size(slice), [&](int j) { raiseTo(keeper(j), chunk); });
      });
  std::vector<std::vector<int>> wanted(rowOrder.chunks.count());
  forSlicesByChunk("Loxos::Slice::findCopies", rows, rowOrder, [&](int chunk, int slice, const int* columns) {
    std::copy_if(columns, columns + rows.size(slice), std::back_inserter(wanted[chunk]),
                 [&](int j) { return keeper(j) != chunk; });
  });

  std::vector<std::pair<int, int>> copies;  // a column and the chunk that has the copy
  for (int chunk = 0; chunk < rowOrder.chunks.count(); ++chunk) {
    for (const int j : wanted[chunk]) {
      copies.emplace_back(j, chunk);
    }
  }
  std::sort(copies.begin(), copies.end());
  copies.erase(std::unique(copies.begin(), copies.end()), copies.end());

  forSlicesByChunk("Loxos::Slice::useCopies", rows, rowOrder, [&](int chunk, int slice, int* columns) {
    std::transform(columns, columns + rows.size(slice), columns, [&](int j) {
      return keeper(j) == chunk
                 ? j
                 : numColumns +
                       static_cast<int>(std::lower_bound(copies.begin(), copies.end(), std::pair(j, chunk)) -
                                        copies.begin());
    });
    rows.setColumns(slice, columns);
  });
  return {tabulate<int>("Loxos::Slice::originals", static_cast<int>(copies.size()),
                        [&](int k) { return copies[k].first; }),
          numColumns};
}

SparseRows unsliceRows(const SlicedRows& rows, const ChunkCopies& copies, const SweepOrder& rowOrder,
                       const SweepOrder& columnOrder) {
  const int firstGhost = columnOrder.firstGhost();
  const int ghostShift = firstGhost - length(columnOrder.positionOf);
  const auto positionOf = rowOrder.positionOf;
  const auto columnAt = columnOrder.rowAt;
  return buildRows(
      "Loxos::Slice::undo", rowOrder.chunks, Content::Values, static_cast<double>(rows.values.size()),
      [=](int, int i, RowWriter& out) {
        const int slice = positionOf(i) / sliceHeight;
        for (auto k = rows.start(slice) + positionOf(i) % sliceHeight; k < rows.start(slice + 1);
             k += sliceHeight) {
          const int stored = rows.column(slice, k);
          const int position = stored < copies.first ? stored : copies.originals(stored - copies.first);
          if (rows.values(k) != 0) {
            out.add(position < firstGhost ? columnAt(position) : position - ghostShift, rows.values(k));
          }
        }
      });
}

void markSlicesWithGhosts(const SlicedRows& rows, int firstGhost, const Array<bool>& marks) {
  forEach("Loxos::Slice::withGhosts", rows.numSlices(), [=](int slice) {
    int last = 0;
    for (auto k = rows.start(slice), end = rows.start(slice + 1); k < end; ++k) {
      last = max(last, rows.column(slice, k));
    }
    marks(slice) = marks(slice) || last >= firstGhost;
  });
}

}  // namespace Loxos::Details
