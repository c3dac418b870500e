#include "distributed/Merging.hpp"

#include <algorithm>

namespace Loxos::Details {
namespace {

/// A rank names only its closest neighbours, as many as a box has faces.
constexpr std::size_t namedNeighbours = 6;

constexpr int none = -1;

/// The lowest rank among the neighbours with the largest weight.
int closestIn(const NeighbourWeights& weights) {
  const auto closest = std::max_element(weights.begin(), weights.end(),
                                        [](const auto& a, const auto& b) { return a.second < b.second; });
  return closest == weights.end() ? none : closest->first;
}

class Grouping {
 public:
  Grouping(const std::vector<GlobalId>& sizes, const std::vector<NeighbourWeights>& weights)
      : sizes_(sizes),
        weights_(weights),
        leaderOf_(sizes.size(), none),
        members_(sizes.size()),
        rows_(sizes.size(), 0) {}

  void growFrom(int leader, GlobalId leastRows) {
    NeighbourWeights frontier;
    for (int next = leaderOf_[leader] == none ? leader : none; next != none;
         next = rows_[leader] > 0 && rows_[leader] < leastRows ? closestIn(frontier) : none) {
      join(next, leader);
      frontier.erase(next);
      for (const auto& [rank, points] : weights_[next]) {
        if (leaderOf_[rank] == none && sizes_[rank] > 0) {
          frontier[rank] += points;
        }
      }
    }
  }

  /// A group that was hemmed in joins the closest one, and one that has no neighbour joins any.
  void dissolveIfSmall(int leader, GlobalId leastRows) {
    if (rows_[leader] == 0 || rows_[leader] >= leastRows) {
      return;
    }
    NeighbourWeights toGroups;
    for (const int member : members_[leader]) {
      for (const auto& [rank, points] : weights_[member]) {
        if (leaderOf_[rank] != leader && sizes_[rank] > 0) {
          toGroups[leaderOf_[rank]] += points;
        }
      }
    }
    int host = closestIn(toGroups);
    for (int step = 1, count = static_cast<int>(rows_.size()); host == none && step < count; ++step) {
      host = rows_[(leader + step) % count] > 0 ? (leader + step) % count : none;
    }
    if (host != none) {
      // The lower rank leads, so that ranks in a row stay in their order.
      const int kept = min(host, leader);
      const int dissolved = max(host, leader);
      rows_[dissolved] = 0;
      for (const int member : std::exchange(members_[dissolved], {})) {
        join(member, kept);
      }
      dissolveIfSmall(kept, leastRows);
    }
  }

  std::vector<std::vector<int>> groups() const {
    std::vector<std::vector<int>> groups;
    std::copy_if(members_.begin(), members_.end(), std::back_inserter(groups),
                 [](const auto& group) { return !group.empty(); });
    return groups;
  }

 private:
  void join(int rank, int leader) {
    leaderOf_[rank] = leader;
    members_[leader].push_back(rank);
    rows_[leader] += sizes_[rank];
  }

  const std::vector<GlobalId>& sizes_;
  const std::vector<NeighbourWeights>& weights_;
  std::vector<int> leaderOf_;
  std::vector<std::vector<int>> members_;  ///< this and the next are by leader
  std::vector<GlobalId> rows_;
};

/// Its size, and then each of the named neighbours' ranks and weights in a word.
std::vector<long long> cardOf(const Halo& halo, int numOwned) {
  std::vector<long long> card;
  for (const Halo::Neighbour& neighbour : halo.senders()) {
    card.push_back((static_cast<long long>(neighbour.count) << 32U) + neighbour.rank);
  }
  std::sort(card.rbegin(), card.rend());
  card.resize(namedNeighbours, 0);
  card.insert(card.begin(), numOwned);
  return card;
}

}  // namespace

std::vector<std::vector<int>> groupRanks(const std::vector<GlobalId>& sizes,
                                         const std::vector<NeighbourWeights>& weights, GlobalId leastRows) {
  Grouping grouping(sizes, weights);
  for (int rank = 0; rank < static_cast<int>(sizes.size()); ++rank) {
    grouping.growFrom(rank, leastRows);
  }
  for (int rank = 0; rank < static_cast<int>(sizes.size()); ++rank) {
    grouping.dissolveIfSmall(rank, leastRows);
  }
  return grouping.groups();
}

Merging mergeNeighbours(const Halo& halo, int numOwned, GlobalId leastRows) {
  const int numRanks = halo.comm().size();
  const std::vector<long long> cards = halo.comm().allGatherAlike(cardOf(halo, numOwned));
  std::vector<GlobalId> sizes(numRanks);
  std::vector<NeighbourWeights> weights(numRanks);
  for (int rank = 0; rank < numRanks; ++rank) {
    const long long* card = cards.data() + rank * (namedNeighbours + 1);
    sizes[rank] = card[0];
    for (std::size_t k = 1; k <= namedNeighbours && card[k] > 0; ++k) {
      const auto neighbour = static_cast<int>(card[k] & INT_MAX);
      weights[rank][neighbour] += card[k] >> 32U;
      weights[neighbour][rank] += card[k] >> 32U;
    }
  }

  std::vector<int> order;
  std::vector<GlobalId> mergedSizes(numRanks, 0);
  for (const std::vector<int>& group : groupRanks(sizes, weights, leastRows)) {
    for (const int rank : group) {
      order.push_back(rank);
      mergedSizes[group.front()] += sizes[rank];
    }
  }
  return {halo.partition().dealt(order, sizes), halo.partition().dealt(order, mergedSizes)};
}

}  // namespace Loxos::Details
