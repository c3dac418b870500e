#include "distributed/Partition.hpp"

#include <algorithm>
#include <numeric>

namespace Loxos::Details {

Partition::Partition(Comm comm, int numOwned) : comm_(std::move(comm)) {
  auto starts = comm_->allGather(numOwned);
  starts.insert(starts.begin(), 0);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  starts_ = std::make_shared<const std::vector<GlobalId>>(std::move(starts));
}

int Partition::ownerOf(GlobalId id) const {
  return static_cast<int>(std::upper_bound(starts_->begin(), starts_->end(), id) - starts_->begin()) - 1;
}

int Partition::numActiveRanks() const {
  int active = 0;
  for (int rank = 0; rank < comm_->size(); ++rank) {
    active += (*starts_)[rank + 1] > (*starts_)[rank] ? 1 : 0;
  }
  return active;
}

Partition Partition::merged(GlobalId leastRows) const {
  std::vector<GlobalId> starts = *starts_;
  const int numRanks = comm_->size();
  for (int leader = 0; leader < numRanks;) {
    int next = leader + 1;
    const bool isActive = starts[next] > starts[leader];
    while (isActive && next < numRanks &&
           (starts[next] - starts[leader] < leastRows || size() - starts[next] < leastRows)) {
      ++next;
    }
    std::fill(starts.begin() + leader + 1, starts.begin() + next, starts[next]);
    leader = next;
  }
  Partition result = *this;
  result.starts_ = std::make_shared<const std::vector<GlobalId>>(std::move(starts));
  return result;
}

}  // namespace Loxos::Details
