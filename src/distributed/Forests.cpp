#include "distributed/Forests.hpp"

#include <algorithm>

namespace Loxos::Details {
namespace {

using LinksById = std::unordered_map<GlobalId, Link>;

class JoinedForest {
 public:
  JoinedForest(const Partition& partition, Relation relation) : partition_(partition), relation_(relation) {}

  LinksById join(std::vector<Link> links) {
    while (partition_.comm().any(!links.empty())) {
      links = atOwnersOfGreaterEnds(links);
      for (const Link& link : links) {
        const double step = relation_ == Relation::Sign ? (link.step < 0 ? -1 : 1) : link.step;
        parents_.try_emplace(link.from, Link{link.from, link.to, step});  // the first has the least end
      }
      while (jump()) {
      }
      links = betweenNewRoots(links);
    }
    return parents_;
  }

 private:
  Link reversed(const Link& link) const {
    return {link.to, link.from, relation_ == Relation::Sign ? link.step : -link.step};
  }

  Link chained(const Link& first, const Link& second) const {
    return {first.from, second.to,
            relation_ == Relation::Sign ? first.step * second.step : first.step + second.step};
  }

  Link parentOf(GlobalId id) const {
    const auto found = parents_.find(id);
    return found != parents_.end() ? found->second : Link{id, id, relation_ == Relation::Sign ? 1.0 : 0.0};
  }

  /// Sorted, with one link for each pair of trees.
  std::vector<Link> merged(std::vector<Link> links) const {
    const auto ends = [](const Link& link) { return std::pair(link.from, link.to); };
    std::stable_sort(links.begin(), links.end(),
                     [&](const Link& a, const Link& b) { return ends(a) < ends(b); });
    std::vector<Link> distinct;
    for (const Link& link : links) {
      if (distinct.empty() || ends(distinct.back()) != ends(link)) {
        distinct.push_back(link);
      } else if (relation_ == Relation::Sign) {
        distinct.back().step += link.step;
      }
    }
    return distinct;
  }

  std::vector<Link> atOwnersOfGreaterEnds(std::vector<Link> links) const {
    for (Link& link : links) {
      link = link.from < link.to ? reversed(link) : link;
    }
    MessagesByRank<Link> outgoing;
    for (const Link& link : merged(std::move(links))) {
      outgoing[partition_.ownerOf(link.from)].push_back(link);
    }
    std::vector<Link> arrived;
    for (const auto& [rank, some] : partition_.comm().deliver(outgoing)) {
      arrived.insert(arrived.end(), some.begin(), some.end());
    }
    return merged(std::move(arrived));
  }

  /// The parents of these trees, from their owners.
  LinksById fetchParents(std::vector<GlobalId> ids) const {
    std::sort(ids.begin(), ids.end());
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    MessagesByRank<GlobalId> questions;
    for (const GlobalId id : ids) {
      questions[partition_.ownerOf(id)].push_back(id);
    }
    MessagesByRank<Link> answers;
    for (const auto& [rank, asked] : partition_.comm().deliver(questions)) {
      for (const GlobalId id : asked) {
        answers[rank].push_back(parentOf(id));
      }
    }
    std::vector<int> owners;
    for (const auto& question : questions) {
      owners.push_back(question.first);
    }
    LinksById found;
    for (const auto& [rank, links] : partition_.comm().exchange(answers, owners)) {
      for (const Link& link : links) {
        found.emplace(link.from, link);
      }
    }
    return found;
  }

  /// Replaces each parent by its own. Returns whether that changed any.
  bool jump() {
    std::vector<GlobalId> ids;
    ids.reserve(parents_.size());
    for (const auto& [id, parent] : parents_) {
      ids.push_back(parent.to);
    }
    const LinksById grandparents = fetchParents(std::move(ids));
    bool hasChanged = false;
    for (auto& [id, parent] : parents_) {
      const Link& next = grandparents.at(parent.to);
      hasChanged = hasChanged || next.to != next.from;
      parent = chained(parent, next);
    }
    return partition_.comm().any(hasChanged);
  }

  /// The links that still join two different trees.
  std::vector<Link> betweenNewRoots(const std::vector<Link>& links) const {
    std::vector<GlobalId> ids(links.size());
    std::transform(links.begin(), links.end(), ids.begin(), [](const Link& link) { return link.to; });
    const LinksById ofOtherEnds = fetchParents(std::move(ids));
    std::vector<Link> left;
    for (const Link& link : links) {
      const Link moved = chained(chained(reversed(parentOf(link.from)), link), ofOtherEnds.at(link.to));
      if (moved.from != moved.to) {
        left.push_back(moved);
      }
    }
    return left;
  }

  const Partition& partition_;
  Relation relation_;
  LinksById parents_;  ///< of this rank's trees that have hooked on to another
};

}  // namespace

std::unordered_map<GlobalId, Link> joinTrees(const Partition& partition, std::vector<Link> links,
                                             Relation relation) {
  return JoinedForest(partition, relation).join(std::move(links));
}

}  // namespace Loxos::Details
