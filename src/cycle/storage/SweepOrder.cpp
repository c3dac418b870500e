#include "cycle/storage/SweepOrder.hpp"

#include <climits>
#include <cstdint>

#include "base/Vectors.hpp"

namespace Loxos::Details {
namespace {

constexpr int unassigned = INT_MAX;
constexpr int lengthClasses = 64;

/// A chunk's ordering so far, and the block of rows that is next.
struct Placement {
  RowRange chunk;
  int nextWave;
  int nextPosition;
  int* block;
  int size;
};

/// The wave after those of all neighbours so far, which reproduces a sequential sweep exactly.
inline int waveAfterNeighbours(const RowView& row, RowRange chunk, int lowest, const int* wave) {
  for (int k = 0; k < row.size; ++k) {
    const int j = row.columns[k];
    if (chunk.holds(j) && wave[j] != unassigned) {
      lowest = max(lowest, wave[j] + 1);
    }
  }
  return lowest;
}

/// The first wave from `lowest` on that no neighbour is in. The bits of a word stand for the waves, so a long
/// row may take several passes.
inline int firstFreeWave(const RowView& row, RowRange chunk, int lowest, const int* wave) {
  constexpr unsigned beyond = 63;
  for (;; lowest += beyond) {
    std::uint64_t taken = 0;
    for (int k = 0; k < row.size; ++k) {
      if (chunk.holds(row.columns[k])) {
        taken |= std::uint64_t{1} << min(static_cast<unsigned>(wave[row.columns[k]] - lowest), beyond);
      }
    }
    if (const std::uint64_t free = ~taken & ((std::uint64_t{1} << beyond) - 1); free != 0) {
      return lowest + __builtin_ctzll(free);
    }
  }
}

/// A stable sort of `count` rows by a key below `numKeys`.
template <class Key>
inline void countingSort(const int* from, int* to, int count, int numKeys, int* starts, const Key& key) {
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

class ChunkOrderer {
 public:
  ChunkOrderer(SparseRows A, const SweepOrder& order, bool isColoured)
      : A_(std::move(A)),
        order_(order),
        isColoured_(isColoured),
        blockSize_(isColoured ? colouredRun : order.chunks.longest()),
        blocks_(order.chunks, blockSize_ + 1),
        sorted_(order.chunks, blockSize_),
        counts_(order.chunks, blockSize_ + lengthClasses + 1) {
    while ((A_.numEntries() / max(A_.numRows(), 1) >> lengthShift_) > lengthClasses / 2) {
      ++lengthShift_;
    }
  }

  /// Gives the chunk's rows positions counted from its start, and sets the number of slices in each phase.
  void order(int chunk, int* slicesInPhase) const {
    const RowRange rows = order_.chunks.rowsOf(chunk);
    const auto& phaseOf = order_.numEarlier;  // free until the row's block is placed
    for (int i = rows.begin; i < rows.end; ++i) {
      phaseOf(i) = order_.hasPhases ? findPhase(i, rows) : interiorPhase;
    }
    Placement at{rows, 0, 0, blocks_.of(chunk), 0};
    for (int phase = 0; phase < numPhases; ++phase) {
      const int start = at.nextPosition;
      for (int i = rows.begin; i < rows.end && (order_.hasPhases || phase == interiorPhase); ++i) {
        at.block[at.size] = i;
        at.size += static_cast<int>(order_.wave(i) == unassigned && phaseOf(i) == phase);
        if (at.size == blockSize_) {
          placeBlock(chunk, at);
        }
      }
      placeBlock(chunk, at);
      slicesInPhase[phase] = (at.nextPosition - start) / sliceHeight;
    }
  }

 private:
  int findPhase(int i, RowRange chunk) const {
    if (staysWithin(A_.row(i), chunk)) {
      return interiorPhase;
    }
    return order_.isCoarse(i) ? coarseBoundaryPhase : fineBoundaryPhase;
  }

  void placeBlock(int chunk, Placement& at) const {
    const int endWave = assignWaves(at);
    countEarlier(at);
    const int* sorted = sortRows(chunk, at, endWave);
    for (int k = 0; k < at.size; ++k) {
      order_.positionOf(sorted[k]) = at.nextPosition++;
      if (k + 1 == at.size || order_.wave(sorted[k]) != order_.wave(sorted[k + 1])) {
        at.nextPosition = roundUp(at.nextPosition, sliceHeight);
      }
    }
    at.nextWave = endWave;
    at.size = 0;
  }

  int assignWaves(const Placement& at) const {
    const bool coarseFirst = order_.isCoarse.size() > 0;
    int* wave = order_.wave.data();
    int next = at.nextWave;
    for (int pass = 0; pass < (coarseFirst ? 2 : 1); ++pass) {
      const int lowest = next;
      for (int k = 0; k < at.size; ++k) {
        const int i = at.block[k];
        if (!coarseFirst || order_.isCoarse(i) == (pass == 0)) {
          wave[i] = isColoured_ ? firstFreeWave(A_.row(i), at.chunk, lowest, wave)
                                : waveAfterNeighbours(A_.row(i), at.chunk, lowest, wave);
          next = max(next, wave[i] + 1);
        }
      }
    }
    return next;
  }

  void countEarlier(const Placement& at) const {
    const RowRange chunk = at.chunk;
    const int* wave = order_.wave.data();
    for (int b = 0; b < at.size; ++b) {
      const int i = at.block[b];
      const RowView row = A_.row(i);
      const int own = wave[i];
      int earlier = 0;
      for (int k = 0; k < row.size; ++k) {
        const int j = row.columns[k];
        earlier += static_cast<int>(chunk.holds(j) ? wave[j] < own : order_.waitsFor(i, j));
      }
      order_.numEarlier(i) = earlier;
    }
  }

  int classOf(int length) const { return min(length >> lengthShift_, lengthClasses - 1); }

  /// By wave; within a wave rows of like shape come together, so that slices need little padding.
  const int* sortRows(int chunk, const Placement& at, int endWave) const {
    int* sorted = sorted_.of(chunk);
    int* counts = counts_.of(chunk);
    countingSort(at.block, sorted, at.size, lengthClasses, counts,
                 [&](int i) { return classOf(A_.rowSize(i) - order_.numEarlier(i)); });
    countingSort(sorted, at.block, at.size, lengthClasses, counts,
                 [&](int i) { return classOf(order_.numEarlier(i)); });
    countingSort(at.block, sorted, at.size, endWave - at.nextWave, counts,
                 [&](int i) { return order_.wave(i) - at.nextWave; });
    return sorted;
  }

  SparseRows A_;
  SweepOrder order_;
  bool isColoured_;
  int blockSize_;
  ChunkScratch<int> blocks_;
  ChunkScratch<int> sorted_;
  ChunkScratch<int> counts_;
  int lengthShift_ = 0;  ///< with long rows, several lengths share a class
};

}  // namespace

SweepOrder orderForSweeps(const SparseRows& A, int numColumns, const Array<bool>& isCoarse,
                          SweepOrdering ordering, Interfaces interfaces) {
  const bool isColoured = ordering == SweepOrdering::Coloured;
  SweepOrder order;
  order.chunks = Chunks(A.numRows());
  const int numChunks = order.chunks.count();
  order.isCoarse = isColoured ? isCoarse : Array<bool>();
  order.hasPhases = order.isCoarse.size() > 0 && (interfaces == Interfaces::OfRanks ||
                                                  (interfaces == Interfaces::OfThreads && numChunks > 1));
  order.positionOf = uninitialized<int>("Loxos::Order::positionOf", A.numRows());
  order.numEarlier = uninitialized<int>("Loxos::Order::numEarlier", A.numRows());
  order.wave = filled("Loxos::Order::wave", numColumns, unassigned);

  const ChunkOrderer orderer(A, order, isColoured);
  const auto slices = uninitialized<int>("Loxos::Order::slices", startOf(numChunks, numPhases));
  forEach("Loxos::Order::chunks", numChunks,
          [=](int chunk) { orderer.order(chunk, &slices(chunk * numPhases)); });
  order.phaseSlices =
      offsetsOf("Loxos::Order::phaseSlices", length(slices), [=](int k) { return slices(k); });
  order.rowAt = filled("Loxos::Order::rowAt", startOf(order.phaseSlices(slices.size()), sliceHeight), -1);
  forEach("Loxos::Order::invert", numChunks, [=](int chunk) {
    for (int i = order.chunks.begin(chunk), end = order.chunks.end(chunk); i < end; ++i) {
      order.positionOf(i) += order.phaseSlices(chunk * numPhases) * sliceHeight;
      order.rowAt(order.positionOf(i)) = i;
    }
  });
  return order;
}

SweepOrder orderOnDevice(int numRows) {
  SweepOrder order;
  order.memory = Memory::Device;
  order.rowAt = tabulate<int>("Loxos::Order::rowAt", roundUp(numRows, sliceHeight),
                              [=](int i) { return i < numRows ? i : -1; });
  order.positionOf = slice(order.rowAt, 0, numRows);
  order.staging = sparselyUsed<double>("Loxos::Order::staging", startOf(order.numPositions(), blockWidth));
  return order;
}

}  // namespace Loxos::Details
