#include "sparse/CuthillMcKee.hpp"

#include <algorithm>

namespace Loxos::Details {
namespace {

/// Appends the points reachable from `start`, breadth first and those of low degree first.
void appendComponent(const GrowingRows& A, int start, std::vector<bool>& seen, std::vector<int>& order) {
  const auto byDegree = [&](int i, int j) {
    return std::make_pair(A.offsets[i + 1] - A.offsets[i], i) <
           std::make_pair(A.offsets[j + 1] - A.offsets[j], j);
  };
  seen[start] = true;
  order.push_back(start);
  for (std::size_t next = order.size() - 1; next < order.size(); ++next) {
    const int i = order[next];
    const auto known = static_cast<std::ptrdiff_t>(order.size());
    for (int k = A.offsets[i]; k < A.offsets[i + 1]; ++k) {
      if (!seen[A.columns[k]]) {
        seen[A.columns[k]] = true;
        order.push_back(A.columns[k]);
      }
    }
    std::sort(order.begin() + known, order.end(), byDegree);
  }
}

}  // namespace

std::vector<int> reverseCuthillMcKee(const GrowingRows& A) {
  std::vector<int> order;
  std::vector<bool> seen(A.numRows(), false);
  std::vector<bool> probed(A.numRows(), false);
  for (int i = 0; i < A.numRows(); ++i) {
    while (!seen[i]) {
      std::vector<int> probe;  // its last point lies at the rim of the component
      appendComponent(A, i, probed, probe);
      appendComponent(A, seen[probe.back()] ? i : probe.back(), seen, order);
    }
  }
  std::reverse(order.begin(), order.end());
  return order;
}

}  // namespace Loxos::Details
