#include "distributed/Migration.hpp"

#include <algorithm>

namespace Loxos::Details {

Migration::Migration(const Partition& from, const Partition& to)
    : isNeeded_(!(from == to)), size_(std::max(from.numOwned(), to.numOwned())) {
  if (isNeeded_) {
    std::vector<GlobalId> arriving;
    for (int k = from.numOwned(); k < to.numOwned(); ++k) {
      arriving.push_back(to.first() + k);
    }
    MessagesByRank<GlobalId> leaving;
    for (GlobalId id = from.first() + to.numOwned(); id < from.first() + from.numOwned(); ++id) {
      leaving[to.ownerOf(id)].push_back(id);
    }
    halo_ = Halo(from, std::move(arriving), leaving);
  }
}

void Migration::reserve(std::size_t bytesPerPoint) const {
  if (isNeeded_) {
    halo_.reserve(bytesPerPoint);
  }
}

}  // namespace Loxos::Details
