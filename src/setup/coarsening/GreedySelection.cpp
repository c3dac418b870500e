#include "setup/coarsening/GreedySelection.hpp"

#include <cstdint>

#include "setup/coarsening/Settings.hpp"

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
  MeasureQueue(Node* nodes, int size) : nodes_(nodes), size_(size) {
    for (int k = 0; k < size + numMeasures; ++k) {
      nodes[k] = {-1, k, k};
    }
  }

  void push(int point, int measure) {
    measure = min(max(measure, 0), numMeasures - 1);
    const int head = size_ + measure;
    const int tail = nodes_[head].previous;
    nodes_[point] = {measure, tail, head};
    nodes_[tail].next = point;
    nodes_[head].previous = point;
    top_ = max(top_, measure);
  }

  void remove(int point) {
    Node& node = nodes_[point];
    nodes_[node.previous].next = node.next;
    nodes_[node.next].previous = node.previous;
    node = {-1, point, point};
  }

  // These two ignore points that are not queued.
  void discard(int point) {
    if (holds(point)) {
      remove(point);
    }
  }
  void adjust(int point, int change) {
    if (holds(point)) {
      const int measure = nodes_[point].measure + change;
      remove(point);
      push(point, measure);
    }
  }

  /// -1 when empty.
  int pop() {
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
  bool holds(int point) const { return point >= 0 && point < size_ && nodes_[point].measure >= 0; }

  Node* nodes_;
  int size_;
  int top_ = -1;
};

struct Surroundings {
  bool chosen = false;
  bool outranked = false;
  int undecided = 0;
};

inline Surroundings survey(const StrengthSide& side, int i, int priority) {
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

class GreedySelector {
 public:
  GreedySelector(const Chunks& chunks, StrengthSide dependencies, StrengthSide dependants,
                 const Array<int>& state)
      : chunks_(chunks),
        dependencies_(std::move(dependencies)),
        dependants_(std::move(dependants)),
        state_(state),
        nodes_(chunks, min(chunks.longest(), CoarseningTuning::selectionWindow) + MeasureQueue::numMeasures) {
  }

  void operator()(int chunk) const {
    const RowRange own = chunks_.rowsOf(chunk);
    for (int first = own.begin; first < own.end; first += CoarseningTuning::selectionWindow) {
      const int size = min(CoarseningTuning::selectionWindow, own.end - first);
      MeasureQueue queue(nodes_.of(chunk), size);
      for (int point = 0; point < size; ++point) {
        if (state_(first + point) > 0) {
          enter(first, point, queue);
        }
      }
      for (int point = queue.pop(); point >= 0; point = queue.pop()) {
        choose(own, first, point, queue);
      }
    }
  }

 private:
  /// Queues the point by its undecided dependants, unless it must wait for another chunk or depends on a
  /// chosen point. This also brings the window's rows into the cache, in their order.
  void enter(int first, int point, MeasureQueue& queue) const {
    const int i = first + point;
    const Surroundings upstream = survey(dependencies_, i, state_(i));
    const Surroundings downstream = survey(dependants_, i, state_(i));
    if (upstream.chosen) {
      state_(i) = pointRejected;
    } else if (!upstream.outranked && !downstream.outranked) {
      queue.push(point, downstream.undecided);
    }
  }

  void choose(RowRange own, int first, int point, MeasureQueue& queue) const {
    const auto adjustSources = [&](int i, int change) {
      const RowView row = dependencies_.graph.row(i);
      for (int k = 0; k < row.size; ++k) {
        queue.adjust(row.columns[k] - first, change);
      }
    };
    state_(first + point) = pointChosen;
    const RowView served = dependants_.graph.row(first + point);
    for (int k = 0; k < served.size; ++k) {
      const int j = served.columns[k];
      if (own.holds(j) && state_(j) > 0) {
        state_(j) = pointRejected;
        queue.discard(j - first);
        adjustSources(j, 1);  // a fine point has use for more of them
      }
    }
    adjustSources(first + point, -1);
  }

  Chunks chunks_;
  StrengthSide dependencies_;
  StrengthSide dependants_;
  Array<int> state_;
  ChunkScratch<MeasureQueue::Node> nodes_;
};

}  // namespace

void selectGreedily(const Chunks& chunks, const StrengthSide& dependencies, const StrengthSide& dependants,
                    const Array<int>& state) {
  forEach("Loxos::Coarsen::independentSet", chunks.count(),
          GreedySelector(chunks, dependencies, dependants, state));
}

}  // namespace Loxos::Details
