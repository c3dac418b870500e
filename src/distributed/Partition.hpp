#pragma once

#include <memory>
#include <vector>

#include "base/Arrays.hpp"
#include "distributed/Communicator.hpp"

namespace Loxos::Details {

/// The ids 0 to size - 1, dealt to the ranks in consecutive ranges, some of which may be empty.
class Partition {
 public:
  Partition() = default;

  /// The ranks take their ranges in their own order. Collective.
  Partition(Comm comm, int numOwned);

  Communicator& comm() const { return *comm_; }
  GlobalId size() const { return offsets_->starts.back(); }
  GlobalId first() const { return offsets_->starts[turn_]; }
  int numOwned() const { return static_cast<int>(offsets_->starts[turn_ + 1] - first()); }
  bool owns(GlobalId id) const { return id >= first() && id < first() + numOwned(); }
  int ownerOf(GlobalId id) const;
  int numActiveRanks() const;

  /// True if the ranges follow the order of the ranks.
  bool isInRankOrder() const;
  /// The number of ids that the ranks below this one own.
  GlobalId ownedByLowerRanks() const;

  /// Another partition over the same ranks. Collective.
  Partition withSize(int numOwned) const { return {comm_, numOwned}; }

  /// Another, in which the ranks take `sizes[rank]` ids each, in the order of `ranks`.
  Partition dealt(std::vector<int> ranks, const std::vector<GlobalId>& sizes) const;

  /// The same ids on the rank that has the first.
  Partition onOneRank() const;

  bool operator==(const Partition& other) const {
    return offsets_->starts == other.offsets_->starts && offsets_->ranks == other.offsets_->ranks;
  }

 private:
  /// The ranks in the order in which they take their ranges, and the first id of each range.
  struct RowOffsets {
    std::vector<int> ranks;
    std::vector<GlobalId> starts;
  };

  Comm comm_;
  std::shared_ptr<const RowOffsets> offsets_;
  int turn_ = 0;  ///< of this rank
};

}  // namespace Loxos::Details
