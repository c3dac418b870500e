#pragma once

#include "kernels/Chunks.hpp"
#include "kernels/SparseRows.hpp"

namespace Loxos::Details {

/// The points within some distance of an owned point. `graph` must have rows up to one step less.
struct Reach {
  OverlappedRows graph;
  int numPoints;  ///< owned and ghost
  int depth;
};

struct PointList {
  int* points;
  int size;
};

/// Walks the graph of A^depth without forming it.
class Neighbourhoods {
 public:
  Neighbourhoods(const Chunks& chunks, const Reach& reach)
      : reach_(reach), seen_(chunks, reach.numPoints, false), queue_(chunks, reach.numPoints + 1) {}

  /// Nearer points first, without i. The list is the caller's until the chunk's next call.
  KOKKOS_INLINE_FUNCTION PointList of(int chunk, int i) const {
    bool* seen = seen_.of(chunk);
    int* queue = queue_.of(chunk);
    queue[0] = i;
    seen[i] = true;
    int size = 1;
    for (int step = 0, next = 0; step < reach_.depth; ++step) {
      for (const int ringEnd = size; next < ringEnd; ++next) {
        const RowView row = reach_.graph.row(queue[next]);
        for (int k = 0; k < row.size; ++k) {
          const int j = row.columns[k];
          queue[size] = j;
          size += static_cast<int>(!seen[j]);
          seen[j] = true;
        }
      }
    }
    for (int k = 0; k < size; ++k) {
      seen[queue[k]] = false;
    }
    return {queue + 1, size - 1};
  }

 private:
  Reach reach_;
  ChunkScratch<bool> seen_;
  ChunkScratch<int> queue_;
};

/// The graph of A without the diagonal and without the `excluded` points. If `kept` is positive, a row
/// keeps only its `kept` largest -a_ij smooth_j / smooth_i, and a few that nearly tie with them.
SparseRows strongestCouplings(const SparseRows& A, const Array<float>& smooth, const Array<bool>& excluded,
                              int kept);

constexpr int mostKeptCouplings = 32;

}  // namespace Loxos::Details
