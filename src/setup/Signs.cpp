#include "setup/Signs.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace Loxos::Details {
namespace {

/// Disjoint sets whose members know their sign relative to the root.
class SignedForest {
 public:
  explicit SignedForest(int size) : parent_(size), sign_(size, 1) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  std::pair<int, int> rootAndSign(int i) {
    int sign = 1;
    while (parent_[i] != i) {
      const int up = parent_[i];
      sign_[i] *= sign_[up];
      parent_[i] = parent_[up];
      sign *= sign_[i];
      i = parent_[i];
    }
    return {i, sign};
  }

  void join(int i, int j, int relativeSign) {
    const auto [rootI, signI] = rootAndSign(i);
    const auto [rootJ, signJ] = rootAndSign(j);
    if (rootI != rootJ) {
      parent_[std::max(rootI, rootJ)] = std::min(rootI, rootJ);
      sign_[std::max(rootI, rootJ)] = signI * signJ * relativeSign;
    }
  }

 private:
  std::vector<int> parent_;
  std::vector<int> sign_;
};

/// Kruskal's algorithm, with a few falling thresholds in place of a sort.
SignedForest localForest(const HostRows& A) {
  const int numRows = A.numRows();
  std::vector<double> largest(numRows, 0.0);
  for (int i = 0; i < numRows; ++i) {
    for (int k = A.offsets[i]; k < A.offsets[i + 1]; ++k) {
      largest[i] = std::max(largest[i], A.columns[k] == i ? 0.0 : std::fabs(A.values[k]));
    }
  }
  SignedForest forest(numRows);
  for (const double threshold : {0.95, 0.7, 0.5, 0.35, 0.2, 0.05, 0.0}) {
    for (int i = 0; i < numRows; ++i) {
      for (int k = A.offsets[i]; k < A.offsets[i + 1]; ++k) {
        const int j = A.columns[k];
        if (j < i && std::fabs(A.values[k]) > threshold * std::max(largest[i], largest[j])) {
          forest.join(i, j, A.values[k] < 0 ? 1 : -1);
        }
      }
    }
  }
  return forest;
}

/// The tree that a point belongs to, named by the least id that it has heard of, and the point's sign.
struct Membership {
  GlobalId tree;
  int sign;
};

/// Each tree that borders one with a lesser name takes that name, and the sign that their couplings vote for.
bool adoptNeighbours(const HostRows& A, const std::vector<int>& root, std::vector<Membership>& members) {
  std::map<int, std::pair<GlobalId, double>> offers;
  for (int i = 0; i < A.numRows(); ++i) {
    for (int k = A.offsets[i]; k < A.offsets[i + 1]; ++k) {
      const Membership& other = members[A.columns[k]];
      if (other.tree < members[i].tree) {
        auto& [tree, vote] = offers.try_emplace(root[i], other.tree, 0.0).first->second;
        vote = other.tree < tree ? 0.0 : vote;
        tree = std::min(tree, other.tree);
        vote -= other.tree == tree ? A.values[k] * members[i].sign * other.sign : 0.0;
      }
    }
  }
  for (int i = 0; i < A.numRows() && !offers.empty(); ++i) {
    if (const auto offer = offers.find(root[i]); offer != offers.end()) {
      members[i] = {offer->second.first, offer->second.second < 0 ? -members[i].sign : members[i].sign};
    }
  }
  return !offers.empty();
}

}  // namespace

Array<double> signsOfSmoothError(const Matrix& A) {
  const HostRows rows = toHost(A.rows);
  SignedForest forest = localForest(rows);
  std::vector<int> root(A.numRows());
  std::vector<Membership> members(A.numRows());
  for (int i = 0; i < A.numRows(); ++i) {
    std::tie(root[i], members[i].sign) = forest.rootAndSign(i);
    members[i].tree = A.columns.globalId(root[i]);
  }
  do {
    members = toVector(A.columns.withGhosts(toArray("Loxos::Signs::members", members)));
  } while (A.comm().any(adoptNeighbours(rows, root, members)));
  std::vector<double> signs(A.numRows());
  std::transform(members.begin(), members.begin() + A.numRows(), signs.begin(),
                 [](const Membership& member) { return member.sign; });
  return toArray("Loxos::Signs::signs", signs);
}

}  // namespace Loxos::Details
