#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "setup/strength/Settings.hpp"
#include "setup/vectors/Batch.hpp"
#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// The points within some distance of an owned point. `graph` must have rows up to one step less.
struct Reach {
  OverlappedRows graph;
  int numPoints;  ///< owned and ghost
  int depth;
  /// If given, the edges of `graph` that end in a point that is wanted. The last step, which has the most,
  /// takes only these.
  std::optional<OverlappedRows> toWanted{};
};

/// The edges that end in a marked point.
OverlappedRows edgesTo(const OverlappedRows& graph, const Array<bool>& isMarked);

/// Walks the graph of A^depth without forming it.
class Neighbourhoods {
 public:
  Neighbourhoods(const Chunks& chunks, const Reach& reach)
      : reach_(reach),
        longest_(longestRow(reach.graph)),
        capacity_(StrengthTuning::mostWalkedPoints + longest_),
        hasShortWalks_(reach.depth == 2 && reach.toWanted &&
                       startOf(longest_, longest_ + 1) <= StrengthTuning::mostWalkedPoints),
        table_(chunks, reach.depth > 1 ? reach.numPoints : 0, mostMet()),
        visits_(chunks, table_.size + 1, 0),
        queue_(chunks, capacity_ + copiedTogether),
        points_(chunks, startOf(capacity_, batchSize), 0) {}

  /// No list is longer.
  int capacity() const { return capacity_; }

  /// For each row, the other points that are wanted, nearer ones first. The lists are the caller's until the
  /// chunk's next call.
  template <class Wanted>
  PointLists<HostLanes> of(int chunk, const int* rows, const Wanted& isWanted) const {
    PointLists<HostLanes> lists{points_.of(chunk), {}, 0};
    for (int row = 0; row < batchSize; ++row) {
      lists.sizes[row] = table_.size == static_cast<std::size_t>(reach_.numPoints)
                             ? walk<true>(chunk, rows[row], isWanted, lists.points + row)
                             : walk<false>(chunk, rows[row], isWanted, lists.points + row);
      lists.longest = max(lists.longest, lists.sizes[row]);
    }
    return lists;
  }

 private:
  /// The last ring of a walk counts only the points that are wanted, so it may meet many more.
  double mostMet() const {
    return 1 + min(std::pow(longest_ + 1.0, reach_.depth), (longest_ + 1.0) * capacity_);
  }

  /// Starts a walk from i, and returns a function that tells, as 0 or 1, whether a point is met for the first
  /// time.
  template <bool HasSlotForEach>
  LOXOS_INLINE auto startWalk(int chunk, int i) const {
    constexpr std::uint64_t oneWalk = std::uint64_t{1} << 32U;
    std::uint64_t* visits = visits_.of(chunk);
    const std::uint64_t thisWalk = visits[table_.size] += oneWalk;
    const auto meetsFirst = [=, mask = table_.mask](int j) {
      const std::uint64_t visit = HasSlotForEach ? thisWalk : thisWalk + j;
      std::size_t slot = HasSlotForEach ? j : j & mask;
      // While the slot holds another point of this walk.
      while (!HasSlotForEach && (visits[slot] ^ visit) - 1 < oneWalk - 1) {
        slot = (slot + 1) & mask;
      }
      return static_cast<std::size_t>(std::exchange(visits[slot], visit) != visit);
    };
    meetsFirst(i);
    return meetsFirst;
  }

  template <bool HasSlotForEach, class Wanted>
  LOXOS_INLINE int walk(int chunk, int i, const Wanted& isWanted, int* found) const {
    if (reach_.depth == 1) {
      return walkOneStep(i, isWanted, found);
    }
    const auto meetsFirst = startWalk<HasSlotForEach>(chunk, i);
    return hasShortWalks_ ? walkTwoSteps(i, meetsFirst, queue_.of(chunk), found)
                          : walkFurther(i, meetsFirst, isWanted, queue_.of(chunk), found);
  }

  template <class Wanted>
  LOXOS_INLINE int walkOneStep(int i, const Wanted& isWanted, int* found) const {
    const RowView row = reach_.graph.owned.row(i);
    std::size_t numFound = 0;
    for (int k = 0; k < row.size; ++k) {
      const int j = found[numFound * batchSize] = row.columns[k];
      numFound += static_cast<std::size_t>(j != i && isWanted(j));
    }
    return static_cast<int>(numFound);
  }

  /// The rows of `toWanted` are too short for a loop whose end the processor could predict. So they are
  /// copied a fixed number of points at a time, and the repeats are dropped afterwards.
  template <class MeetsFirst>
  LOXOS_INLINE int walkTwoSteps(int i, const MeetsFirst& meetsFirst, int* ends, int* found) const {
    const OverlappedRows& toWanted = *reach_.toWanted;
    const int numOwned = toWanted.owned.numRows();
    const int* offsets = toWanted.owned.offsets.data();
    const int* columns = toWanted.owned.columns.data();
    const int lastStart = toWanted.owned.numEntries() - copiedTogether;
    std::ptrdiff_t numEnds = 0;
    const auto leave = [&](int from) LOXOS_INLINE_LAMBDA {
      if (from < numOwned && offsets[from + 1] - offsets[from] <= copiedTogether &&
          offsets[from] <= lastStart) {
        const int size = offsets[from + 1] - offsets[from];
        Pack<int, copiedTogether, 16>::load(columns + offsets[from]).store(ends + numEnds);
        numEnds += size;
      } else {
        const RowView row = toWanted.row(from);
        numEnds = std::copy_n(row.columns, row.size, ends + numEnds) - ends;
      }
    };
    leave(i);
    const RowView row = reach_.graph.owned.row(i);
    for (int k = 0; k < row.size; ++k) {
      leave(row.columns[k]);
    }
    std::size_t numFound = 0;
    for (std::ptrdiff_t k = 0; k < numEnds; ++k) {
      found[numFound * batchSize] = ends[k];
      numFound += meetsFirst(ends[k]);
    }
    return static_cast<int>(numFound);
  }

  template <class MeetsFirst, class Wanted>
  int walkFurther(int i, const MeetsFirst& meetsFirst, const Wanted& isWanted, int* queue, int* found) const {
    queue[0] = i;
    std::size_t numQueued = 1;
    std::size_t numFound = 0;
    const OverlappedRows& lastStep = reach_.toWanted ? *reach_.toWanted : reach_.graph;
    const auto leave = [&](int from, bool goesOn) {
      const RowView row = (goesOn ? reach_.graph : lastStep).row(from);
      for (int k = 0; k < row.size; ++k) {
        const int j = row.columns[k];
        const std::size_t isNew = meetsFirst(j);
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

  static constexpr int copiedTogether = 4;

  Reach reach_;
  int longest_;  ///< of the graph's rows
  int capacity_;
  bool hasShortWalks_;  ///< of two steps, and never cut off
  TableShape table_;
  ChunkScratch<std::uint64_t>
      visits_;  ///< the number of a walk above a point that it met; then that of the last walk
  ChunkScratch<int> queue_;
  ChunkScratch<int> points_;
};

}  // namespace Loxos::Details
