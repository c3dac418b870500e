#pragma once

#include <unordered_map>

#include "distributed/Halo.hpp"

namespace Loxos::Details {

/// Gives global ids their local indices, appending ghosts as they are met, so that existing indices hold.
class GhostNumbering {
 public:
  explicit GhostNumbering(Partition partition) : partition_(std::move(partition)) {}
  explicit GhostNumbering(const Halo& halo) : partition_(halo.partition()) {
    for (const GlobalId id : halo.ghosts()) {
      localIndex(id);
    }
  }

  int localIndex(GlobalId id) {
    if (partition_.owns(id)) {
      return static_cast<int>(id - partition_.first());
    }
    const auto [entry, isNew] =
        index_.try_emplace(id, partition_.numOwned() + static_cast<int>(ghosts_.size()));
    if (isNew) {
      ghosts_.push_back(id);
    }
    return entry->second;
  }

  const std::vector<GlobalId>& ghosts() const { return ghosts_; }

  /// Collective, as Halo's constructor is.
  Halo halo(bool isLocal = false) const { return {partition_, ghosts_, isLocal}; }

 private:
  Partition partition_;
  std::vector<GlobalId> ghosts_;
  std::unordered_map<GlobalId, int> index_;
};

}  // namespace Loxos::Details
