#include "kernels/GreedySelection.hpp"
#include "support/Tune.hpp"

namespace Loxos::Details {
namespace {

/// Points by descending measure, first in first out among equals.
class MeasureQueue {
 public:
  struct Node {
    int measure;  ///< negative when not queued
    int previous;
    int next;
  };
  static constexpr int numMeasures = 128;

  /// Nodes 0 to size - 1 are the points; the rest head a circular list for each measure.
  KOKKOS_INLINE_FUNCTION MeasureQueue(Node* nodes, int size, bool lifo) : nodes_(nodes), size_(size), lifo_(lifo) {
    for (int k = 0; k < size + numMeasures; ++k) {
      nodes[k] = {-1, k, k};
    }
  }

  KOKKOS_INLINE_FUNCTION void push(int point, int measure, bool front = false) {
    measure = smaller(larger(measure, 0), numMeasures - 1);
    const int head = front ? nodes_[size_ + measure].next : size_ + measure;
    const int tail = nodes_[head].previous;
    nodes_[point] = {measure, tail, head};
    nodes_[tail].next = point;
    nodes_[head].previous = point;
    top_ = larger(top_, measure);
  }

  KOKKOS_INLINE_FUNCTION void remove(int point) {
    Node& node = nodes_[point];
    nodes_[node.previous].next = node.next;
    nodes_[node.next].previous = node.previous;
    node = {-1, point, point};
  }

  /// Ignores points that are not queued.
  KOKKOS_INLINE_FUNCTION void adjust(int point, int change) {
    if (point >= 0 && point < size_ && nodes_[point].measure >= 0) {
      const int measure = nodes_[point].measure + change;
      remove(point);
      push(point, measure, lifo_);
    }
  }

  /// -1 when empty.
  KOKKOS_INLINE_FUNCTION int pop() {
    while (top_ >= 0 && nodes_[size_ + top_].next >= size_) {
      --top_;
    }
    if (top_ < 0) {
      return -1;
    }
    const int point = nodes_[size_ + top_].next;
    remove(point);
    return point;
  }

 private:
  Node* nodes_;
  int size_;
  bool lifo_;
  int top_ = -1;
};

struct Surroundings {
  bool chosen = false;
  bool outranked = false;
  int undecided = 0;
};

KOKKOS_INLINE_FUNCTION Surroundings survey(const StrengthSide& side, int i, int priority) {
  Surroundings seen;
  const RowView row = side.graph.row(i);
  for (int k = 0; k < row.size; ++k) {
    const int state = side.frozenState(row.columns[k]);
    seen.chosen |= state == pointChosen;
    seen.outranked |= state > priority;
    seen.undecided += static_cast<int>(state > 0);
  }
  return seen;
}

}  // namespace

void selectGreedily(const Chunks& chunks, const StrengthSide& dependencies, const StrengthSide& dependants,
                    SelectionOrder order, const Array<int>& state) {
  const ChunkScratch<MeasureQueue::Node> nodes(chunks, chunks.longest() + MeasureQueue::numMeasures);
  const bool byMeasure = order == SelectionOrder::MostDependants;
  const bool lifo = tune("LIFO", 0) > 0;
  const int both = tune("BOTH", 0);
  const int dyn = tune("DYN", 1);
  forEach(
      "Loxos::Coarsen::independentSet", chunks.count(), KOKKOS_LAMBDA(int chunk) {
        const int begin = chunks.begin(chunk);
        const int end = chunks.end(chunk);
        MeasureQueue queue(nodes.of(chunk), end - begin, lifo);
        for (int i = begin; i < end; ++i) {
          if (state(i) <= 0) {
            continue;
          }
          const Surroundings upstream = survey(dependencies, i, state(i));
          const Surroundings downstream = survey(dependants, i, state(i));
          if (upstream.chosen || (both && downstream.chosen)) {
            state(i) = pointRejected;
          } else if (!upstream.outranked && !downstream.outranked) {
            queue.push(i - begin, byMeasure ? downstream.undecided : 0);
          }
        }
        const auto reject = [&](const RowView& row) {
          for (int k = 0; k < row.size; ++k) {
            const int j = row.columns[k];
            if (j >= begin && j < end && state(j) > 0) {
              state(j) = pointRejected;
              queue.remove(j - begin);
              // What a fine point depends on has become more useful as a coarse point.
              const RowView helpers = dependencies.graph.row(j);
              for (int h = 0; dyn && byMeasure && h < helpers.size; ++h) {
                queue.adjust(helpers.columns[h] - begin, 1);
              }
            }
          }
        };
        for (int point = queue.pop(); point >= 0; point = queue.pop()) {
          state(begin + point) = pointChosen;
          reject(dependants.graph.row(begin + point));
          const RowView row = dependencies.graph.row(begin + point);
          if (both) {
            reject(row);
          } else if (byMeasure && dyn) {
            for (int k = 0; k < row.size; ++k) queue.adjust(row.columns[k] - begin, -1);
          }
        }
      });
}

}  // namespace Loxos::Details
