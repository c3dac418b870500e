#pragma once

#include "distributed/Halo.hpp"

namespace Loxos::Details {

/// Moves vectors between two partitions of the same ids.
class Migration {
 public:
  Migration() = default;
  /// Each rank must keep its first id or keep none.
  Migration(const Partition& from, const Partition& to);

  /// The room a vector needs. The new owned values end up at its start.
  int size() const { return size_; }

  template <class T>
  void move(T* data, int width) const {
    if (isNeeded_) {
      halo_.exchange(data, width);
    }
  }

  void reserve(std::size_t bytesPerPoint) const;

 private:
  bool isNeeded_ = false;
  int size_ = 0;
  Halo halo_;
};

}  // namespace Loxos::Details
