#include "kernels/SweepOrder.hpp"

#include <climits>
#include "support/Tune.hpp"

namespace Loxos::Details {
namespace {

constexpr int unassigned = INT_MAX;
constexpr int lengthClasses = 64;

/// Consecutive rows that are ordered together. Its waves are numbered from its first row.
struct RowBlock {
  int begin;
  int end;

  KOKKOS_INLINE_FUNCTION int size() const { return end - begin; }
  KOKKOS_INLINE_FUNCTION bool holds(int j) const {
    return static_cast<unsigned>(j - begin) < static_cast<unsigned>(size());
  }
};

/// The first wave from `lowest` on that no neighbour is in. `takenBy` is scratch, a place for each wave.
KOKKOS_INLINE_FUNCTION int firstFreeWave(const RowView& row, int i, RowBlock block, int lowest,
                                         const int* wave, int* takenBy) {
  for (int k = 0; k < row.size; ++k) {
    const int j = row.columns[k];
    takenBy[block.holds(j) ? smaller(wave[j], block.end) - block.begin : block.size()] = i;
  }
  while (takenBy[lowest - block.begin] == i) {
    ++lowest;
  }
  return lowest;
}

/// The wave after those of all neighbours so far, which reproduces a sequential sweep exactly.
KOKKOS_INLINE_FUNCTION int waveAfterNeighbours(const RowView& row, RowBlock block, int lowest,
                                               const int* wave) {
  for (int k = 0; k < row.size; ++k) {
    const int j = row.columns[k];
    if (block.holds(j) && wave[j] != unassigned) {
      lowest = larger(lowest, wave[j] + 1);
    }
  }
  return lowest;
}

/// A stable sort of `count` rows by a key below `numKeys`.
template <class Key>
KOKKOS_INLINE_FUNCTION void countingSort(const int* from, int* to, int count, int numKeys, int* starts,
                                         const Key& key) {
  for (int k = 0; k <= numKeys; ++k) {
    starts[k] = 0;
  }
  for (int k = 0; k < count; ++k) {
    ++starts[key(from[k]) + 1];
  }
  for (int k = 0; k < numKeys; ++k) {
    starts[k + 1] += starts[k];
  }
  for (int k = 0; k < count; ++k) {
    to[starts[key(from[k])]++] = from[k];
  }
}

class BlockOrderer {
 public:
  BlockOrderer(SparseRows A, const SweepOrder& order, const Array<bool>& isCoarse, SweepOrdering ordering)
      : A_(std::move(A)),
        order_(order),
        isCoarse_(isCoarse),
        coloured_(ordering == SweepOrdering::Coloured),
        coarseFirst_((ordering == SweepOrdering::CoarseFirst || tune("CF", 0) > 0) && isCoarse.size() > 0),
        blockSize_(coloured_ ? tune("BLOCK", cachedRows) : order.chunks.longest()),
        rows_(order.chunks, blockSize_),
        sorted_(order.chunks, blockSize_),
        counts_(order.chunks, blockSize_ + lengthClasses + 1) {}

  /// Gives the chunk's rows positions counted from its start, and returns its number of slices.
  KOKKOS_INLINE_FUNCTION int operator()(int chunk) const {
    const RowBlock all{order_.chunks.begin(chunk), order_.chunks.end(chunk)};
    int position = 0;
    for (int begin = all.begin; begin < all.end; begin += blockSize_) {
      const RowBlock block{begin, begin + smaller(blockSize_, all.end - begin)};
      const int numWaves = assignWaves(block, counts_.of(chunk));
      countEarlier(block, all);
      const int* sorted = sortRows(chunk, block, numWaves);
      for (int k = 0; k < block.size(); ++k) {
        if (k == 0 || order_.wave(sorted[k]) != order_.wave(sorted[k - 1])) {
          position = roundUp(position, sliceHeight);
        }
        order_.positionOf(sorted[k]) = position++;
      }
    }
    return roundUp(position, sliceHeight) / sliceHeight;
  }

 private:
  static constexpr int cachedRows = 2048;  // colouring more at once would sweep the vectors through memory

  KOKKOS_INLINE_FUNCTION int assignWaves(RowBlock block, int* takenBy) const {
    for (int k = 0; k <= block.size(); ++k) {
      takenBy[k] = -1;
    }
    int* wave = order_.wave.data();
    int next = block.begin;
    for (int pass = 0; pass < (coarseFirst_ ? 2 : 1); ++pass) {
      const int lowest = next;
      for (int i = block.begin; i < block.end; ++i) {
        if (!coarseFirst_ || isCoarse_(i) == (pass == 0)) {
          wave[i] = coloured_ ? firstFreeWave(A_.row(i), i, block, lowest, wave, takenBy)
                              : waveAfterNeighbours(A_.row(i), block, lowest, wave);
          next = larger(next, wave[i] + 1);
        }
      }
    }
    return next - block.begin;
  }

  KOKKOS_INLINE_FUNCTION void countEarlier(RowBlock block, RowBlock chunk) const {
    for (int i = block.begin; i < block.end; ++i) {
      const RowView row = A_.row(i);
      int earlier = 0;
      for (int k = 0; k < row.size; ++k) {
        const int j = chunk.holds(row.columns[k]) ? row.columns[k] : i;
        earlier += static_cast<int>(order_.wave(j) < order_.wave(i));
      }
      order_.numEarlier(i) = earlier;
    }
  }

  /// By wave; within a wave rows of like shape come together, so that slices need little padding.
  KOKKOS_INLINE_FUNCTION const int* sortRows(int chunk, RowBlock block, int numWaves) const {
    int* rows = rows_.of(chunk);
    int* sorted = sorted_.of(chunk);
    int* counts = counts_.of(chunk);
    for (int k = 0; k < block.size(); ++k) {
      rows[k] = block.begin + k;
    }
    countingSort(rows, sorted, block.size(), lengthClasses, counts,
                 [&](int i) { return smaller(A_.rowSize(i) - order_.numEarlier(i), lengthClasses - 1); });
    countingSort(sorted, rows, block.size(), lengthClasses, counts,
                 [&](int i) { return smaller(order_.numEarlier(i), lengthClasses - 1); });
    countingSort(rows, sorted, block.size(), numWaves, counts,
                 [&](int i) { return order_.wave(i) - block.begin; });
    return sorted;
  }

  SparseRows A_;
  SweepOrder order_;
  Array<bool> isCoarse_;
  bool coloured_;
  bool coarseFirst_;
  int blockSize_;
  ChunkScratch<int> rows_;
  ChunkScratch<int> sorted_;
  ChunkScratch<int> counts_;
};

}  // namespace

SweepOrder orderForSweeps(const SparseRows& A, int numColumns, const Array<bool>& isCoarse,
                          SweepOrdering ordering) {
  SweepOrder order;
  order.chunks = Chunks(A.numRows());
  order.positionOf = uninitialized<int>("Loxos::Order::positionOf", A.numRows());
  order.numEarlier = uninitialized<int>("Loxos::Order::numEarlier", A.numRows());
  order.wave = filled("Loxos::Order::wave", numColumns, unassigned);
  const int numChunks = order.chunks.count();
  const auto slices = tabulate<int>("Loxos::Order::blocks", numChunks, BlockOrderer(A, order, isCoarse, ordering));
  order.chunkSlices = offsetsOf(
      "Loxos::Order::chunkSlices", numChunks, KOKKOS_LAMBDA(int chunk) { return slices(chunk); });
  order.rowAt = filled("Loxos::Order::rowAt", startOf(valueAt(order.chunkSlices, numChunks), sliceHeight), -1);
  forEach(
      "Loxos::Order::invert", numChunks, KOKKOS_LAMBDA(int chunk) {
        for (int i = order.chunks.begin(chunk), end = order.chunks.end(chunk); i < end; ++i) {
          order.positionOf(i) += order.chunkSlices(chunk) * sliceHeight;
          order.rowAt(order.positionOf(i)) = i;
        }
      });
  return order;
}

}  // namespace Loxos::Details
