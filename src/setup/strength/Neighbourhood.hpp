#pragma once

#include "setup/strength/Settings.hpp"
#include "setup/vectors/Batch.hpp"
#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// The points within some distance of an owned point. `graph` must have rows up to one step less.
struct Reach {
  OverlappedRows graph;
  int numPoints;  ///< owned and ghost
  int depth;
};

/// Walks the graph of A^depth without forming it.
class Neighbourhoods {
 public:
  Neighbourhoods(const Chunks& chunks, const Reach& reach)
      : reach_(reach),
        capacity_(StrengthTuning::mostWalkedPoints +
                  larger(longestRow(reach.graph.owned), longestRow(reach.graph.ghosts))),
        visits_(chunks, reach.numPoints + 1, 0),
        queue_(chunks, capacity_),
        points_(chunks, startOf(capacity_, batchSize), 0) {}

  /// No list is longer.
  int capacity() const { return capacity_; }

  /// For each row, the other points that are wanted, nearer ones first. The lists are the caller's until the
  /// chunk's next call.
  template <class Wanted>
  PointLists of(int chunk, const int* rows, const Wanted& isWanted) const {
    PointLists lists{points_.of(chunk), {}, 0};
    for (int row = 0; row < batchSize; ++row) {
      lists.sizes[row] = walk(chunk, rows[row], isWanted, lists.points + row);
      lists.longest = larger(lists.longest, lists.sizes[row]);
    }
    return lists;
  }

 private:
  template <class Wanted>
  LOXOS_INLINE int walk(int chunk, int i, const Wanted& isWanted, int* found) const {
    unsigned* lastVisit = visits_.of(chunk);
    const unsigned visit = lastVisit[i] = ++lastVisit[reach_.numPoints];
    int* queue = queue_.of(chunk);
    queue[0] = i;
    std::size_t numQueued = 1;
    std::size_t numFound = 0;
    const auto leave = [&](int from, bool goesOn) {
      const RowView row = reach_.graph.row(from);
      for (int k = 0; k < row.size; ++k) {
        const int j = row.columns[k];
        const auto isNew = static_cast<std::size_t>(lastVisit[j] != visit);
        lastVisit[j] = visit;
        found[numFound * batchSize] = j;
        numFound += isNew & static_cast<std::size_t>(isWanted(j));
        if (goesOn) {
          queue[numQueued] = j;
          numQueued += isNew;
        }
      }
    };
    std::size_t next = 0;
    for (int step = 1; step < reach_.depth; ++step) {
      for (const std::size_t ringEnd = numQueued;
           next < ringEnd && numQueued < StrengthTuning::mostWalkedPoints; ++next) {
        leave(queue[next], true);
      }
    }
    for (; next < numQueued && numQueued < StrengthTuning::mostWalkedPoints &&
           numFound < StrengthTuning::mostWalkedPoints;
         ++next) {
      leave(queue[next], false);
    }
    return static_cast<int>(numFound);
  }

  Reach reach_;
  int capacity_;
  ChunkScratch<unsigned> visits_;  ///< by point, the last walk that met it; then the number of walks
  ChunkScratch<int> queue_;
  ChunkScratch<int> points_;
};

}  // namespace Loxos::Details
