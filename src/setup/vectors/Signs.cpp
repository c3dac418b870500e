#include "setup/vectors/Signs.hpp"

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

struct Coupling {
  int from;
  int to;
  double value;
};

/// The couplings between different trees, each the signed sum over all pairs of their points.
std::vector<Coupling> betweenTrees(std::vector<Coupling> couplings, SignedForest& forest) {
  for (Coupling& coupling : couplings) {
    const auto [from, fromSign] = forest.rootAndSign(coupling.from);
    const auto [to, toSign] = forest.rootAndSign(coupling.to);
    coupling = {std::max(from, to), std::min(from, to), coupling.value * fromSign * toSign};
  }
  const auto ends = [](const Coupling& coupling) { return std::pair(coupling.from, coupling.to); };
  std::sort(couplings.begin(), couplings.end(),
            [&](const auto& a, const auto& b) { return ends(a) < ends(b); });
  std::vector<Coupling> summed;
  for (const Coupling& coupling : couplings) {
    if (!summed.empty() && ends(summed.back()) == ends(coupling)) {
      summed.back().value += coupling.value;
    } else if (coupling.from != coupling.to) {
      summed.push_back(coupling);
    }
  }
  return summed;
}

/// Boruvka's algorithm: each tree joins the one that it is most strongly coupled to. Summing couplings
/// between trees lets the negative ones outvote a large positive one.
SignedForest localForest(const GrowingRows& A) {
  std::vector<Coupling> couplings;
  for (int i = 0; i < A.numRows(); ++i) {
    for (int k = A.offsets[i]; k < A.offsets[i + 1]; ++k) {
      if (A.columns[k] < i) {
        couplings.push_back({i, A.columns[k], A.values[k]});
      }
    }
  }
  SignedForest forest(A.numRows());
  for (double patience = 0.7; !couplings.empty(); patience *= 0.85) {
    std::vector<double> strongest(A.numRows(), 0.0);
    for (const auto& [from, to, value] : couplings) {
      strongest[from] = std::max(strongest[from], std::fabs(value));
      strongest[to] = std::max(strongest[to], std::fabs(value));
    }
    for (const auto& [from, to, value] : couplings) {
      // A tree waits while its best partner has far better ones, since their sum will tell more.
      const auto [less, more] = std::minmax(strongest[from], strongest[to]);
      if (std::fabs(value) >= std::max(less, patience * more)) {
        forest.join(from, to, value < 0 ? 1 : -1);
      }
    }
    couplings = betweenTrees(std::move(couplings), forest);
  }
  return forest;
}

/// The tree that a point belongs to, named by the least id that it has heard of, and the point's sign.
struct Membership {
  GlobalId tree;
  int sign;
};

/// Each tree that borders one with a lesser name takes that name, and the sign that their couplings vote for.
bool adoptNeighbours(const GrowingRows& A, const std::vector<int>& root, std::vector<Membership>& members) {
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
  const GrowingRows rows = toGrowingRows(A.rows);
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
