#include "setup/vectors/Signs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "distributed/Forests.hpp"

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

}  // namespace

Array<double> signsOfSmoothError(const Matrix& A) {
  const GrowingRows rows = toGrowingRows(A.rows);
  SignedForest forest = localForest(rows);
  const auto root = uninitialized<GlobalId>("Loxos::Signs::root", A.columns.size());
  const auto sign = uninitialized<double>("Loxos::Signs::sign", A.columns.size());
  for (int i = 0; i < A.numRows(); ++i) {
    const auto [ownRoot, ownSign] = forest.rootAndSign(i);
    root(i) = A.columns.globalId(ownRoot);
    sign(i) = ownSign;
  }
  A.columns.exchange(root);
  A.columns.exchange(sign);
  std::vector<Link> votes;
  for (int i = 0; i < A.numRows(); ++i) {
    for (int k = rows.offsets[i]; k < rows.offsets[i + 1]; ++k) {
      if (const int j = rows.columns[k]; j >= A.numRows()) {
        votes.push_back({root(i), root(j), -rows.values[k] * sign(i) * sign(j)});
      }
    }
  }
  const auto origins = joinTrees(A.rowPartition, votes, Relation::Sign);
  return tabulate<double>("Loxos::Signs::signs", A.numRows(), [&](int i) {
    const auto origin = origins.find(root(i));
    return sign(i) * (origin != origins.end() ? origin->second.step : 1.0);
  });
}

}  // namespace Loxos::Details
