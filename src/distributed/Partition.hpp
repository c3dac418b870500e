#pragma once

#include "base/Arrays.hpp"
#include "distributed/Communicator.hpp"

namespace Loxos::Details {

/// The ids 0 to size - 1, dealt to the ranks in consecutive ranges, some of which may be empty.
class Partition {
 public:
  Partition() = default;
  /// Collective.
  Partition(Comm comm, int numOwned);

  Communicator& comm() const { return *comm_; }
  GlobalId size() const { return starts_->back(); }
  GlobalId first() const { return (*starts_)[comm_->rank()]; }
  int numOwned() const { return static_cast<int>((*starts_)[comm_->rank() + 1] - first()); }
  bool owns(GlobalId id) const { return id >= first() && id < first() + numOwned(); }
  int ownerOf(GlobalId id) const;
  int numActiveRanks() const;

  /// Another partition over the same ranks. Collective.
  Partition withSize(int numOwned) const { return {comm_, numOwned}; }

  /// The same ids on fewer ranks: a rank takes over the ranges that follow its own until it has `leastRows`.
  Partition merged(GlobalId leastRows) const;

  bool operator==(const Partition& other) const { return *starts_ == *other.starts_; }

 private:
  Comm comm_;
  std::shared_ptr<const std::vector<GlobalId>> starts_;
};

}  // namespace Loxos::Details
