#include "distributed/Partition.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace Loxos::Details {

Partition::Partition(Comm comm, int numOwned) : comm_(std::move(comm)) {
  std::vector<int> ranks(comm_->size());
  std::iota(ranks.begin(), ranks.end(), 0);
  *this = dealt(std::move(ranks), comm_->allGather(numOwned));
}

Partition Partition::dealt(std::vector<int> ranks, const std::vector<GlobalId>& sizes) const {
  std::vector<GlobalId> starts{0};
  for (const int rank : ranks) {
    starts.push_back(starts.back() + sizes[rank]);
  }
  Partition result;
  result.comm_ = comm_;
  result.turn_ = static_cast<int>(std::find(ranks.begin(), ranks.end(), comm_->rank()) - ranks.begin());
  result.offsets_ = std::make_shared<const RowOffsets>(RowOffsets{std::move(ranks), std::move(starts)});
  return result;
}

Partition Partition::onOneRank() const {
  std::vector<GlobalId> sizes(comm_->size(), 0);
  sizes[size() > 0 ? ownerOf(0) : 0] = size();
  return dealt(offsets_->ranks, sizes);
}

int Partition::ownerOf(GlobalId id) const {
  const std::vector<GlobalId>& starts = offsets_->starts;
  return offsets_->ranks[std::upper_bound(starts.begin(), starts.end(), id) - starts.begin() - 1];
}

int Partition::numActiveRanks() const {
  int active = 0;
  for (int turn = 0; turn < comm_->size(); ++turn) {
    active += offsets_->starts[turn + 1] > offsets_->starts[turn] ? 1 : 0;
  }
  return active;
}

bool Partition::isInRankOrder() const {
  int last = -1;
  for (int turn = 0; turn < comm_->size(); ++turn) {
    if (offsets_->starts[turn + 1] > offsets_->starts[turn] &&
        std::exchange(last, offsets_->ranks[turn]) > offsets_->ranks[turn]) {
      return false;
    }
  }
  return true;
}

GlobalId Partition::ownedByLowerRanks() const {
  GlobalId owned = 0;
  for (int turn = 0; turn < comm_->size(); ++turn) {
    owned += offsets_->ranks[turn] < comm_->rank() ? offsets_->starts[turn + 1] - offsets_->starts[turn] : 0;
  }
  return owned;
}

}  // namespace Loxos::Details
