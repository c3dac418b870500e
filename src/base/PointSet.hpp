#pragma once

#include "base/Chunks.hpp"
#include "base/Pack.hpp"

namespace Loxos::Details {

/// Numbers points in the order in which they are first met. It is a hash table in one chunk's scratch memory,
/// and must be cleared before the chunk takes the next.
class PointSet {
 public:
  struct Slot {
    int point;
    int index;
  };
  static constexpr int vacant = -1;

  PointSet(Slot* table, int* used, std::size_t mask) : table_(table), used_(used), mask_(mask) {}

  int size() const { return static_cast<int>(size_); }
  LOXOS_INLINE int operator[](int index) const { return table_[used_[index]].point; }

  /// Returns the point's index. It does not branch on whether the point is new, which is not predictable.
  LOXOS_INLINE int insert(int point) {
    const std::size_t slot = slotOf(point);
    const int isNew = table_[slot].point >> 31;  // all bits or none
    const int index = table_[slot].index ^ ((table_[slot].index ^ size()) & isNew);
    table_[slot] = {point, index};
    used_[size_] = static_cast<int>(slot);
    size_ -= isNew;
    return index;
  }

  /// The point's index, or `vacant`.
  LOXOS_INLINE int find(int point) const { return table_[slotOf(point)].index; }

  void clear() {
    for (; size_ > 0; --size_) {
      table_[used_[size_ - 1]] = {vacant, vacant};
    }
  }

 private:
  LOXOS_INLINE std::size_t slotOf(int point) const {
    std::size_t slot = point & mask_;
    // While the slot holds another point. That is one test, since `vacant` is negative.
    while (__builtin_expect(static_cast<long>((table_[slot].point ^ point) > 0), 0) != 0) {
      slot = (slot + 1) & mask_;
    }
    return slot;
  }

  Slot* table_;
  int* used_;
  std::size_t mask_;
  std::ptrdiff_t size_ = 0;
};

/// The memory of one PointSet for each chunk.
class PointSets {
 public:
  /// No set ever holds more than `mostHeld` of the points, which are below `numPoints`.
  PointSets(const Chunks& chunks, int numPoints, double mostHeld)
      : shape_(chunks, numPoints, mostHeld),
        capacity_(static_cast<int>(min<double>(numPoints, mostHeld))),
        tables_(chunks, shape_.size, {PointSet::vacant, PointSet::vacant}),
        used_(chunks, capacity_ + 1) {}

  int capacity() const { return capacity_; }
  PointSet of(int chunk) const { return {tables_.of(chunk), used_.of(chunk), shape_.mask}; }

 private:
  TableShape shape_;
  int capacity_;
  ChunkScratch<PointSet::Slot> tables_;
  ChunkScratch<int> used_;
};

}  // namespace Loxos::Details
