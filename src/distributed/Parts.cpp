#include "distributed/Parts.hpp"

#include <algorithm>
#include <numeric>

namespace Loxos::Details {
namespace {

/// For each owned row, the first row that it is connected to within this rank.
std::vector<int> localRoots(const SparseRows& A) {
  std::vector<int> parent(A.numRows());
  std::iota(parent.begin(), parent.end(), 0);
  const auto rootOf = [&](int i) {
    while (parent[i] != i) {
      i = parent[i] = parent[parent[i]];
    }
    return i;
  };
  for (int i = 0; i < A.numRows(); ++i) {
    const RowView row = A.row(i);
    for (int k = 0, own = i; k < row.size; ++k) {
      if (row.columns[k] < i) {
        const int other = rootOf(row.columns[k]);
        parent[larger(own, other)] = smaller(own, other);
        own = smaller(own, other);
      }
    }
  }
  for (int& up : parent) {
    up = parent[up];  // a parent comes before its children
  }
  return parent;
}

/// The owned row and the ghost of each coupling between ranks.
std::vector<std::pair<int, int>> couplingsAcrossRanks(const Matrix& A) {
  std::vector<std::pair<int, int>> couplings;
  for (int i = 0; i < A.numRows() && A.columns.numGhosts() > 0; ++i) {
    const RowView row = A.rows.row(i);
    for (int k = 0; k < row.size; ++k) {
      if (row.columns[k] >= A.numRows()) {
        couplings.emplace_back(i, row.columns[k]);
      }
    }
  }
  return couplings;
}

/// Gives each root the least global id in its component.
Array<GlobalId> leastIds(const Matrix& A, const std::vector<int>& root,
                         const std::vector<std::pair<int, int>>& couplings) {
  auto name = globalIdsOf(A.columns);
  for (bool hasChanged = !couplings.empty(); A.comm().any(std::exchange(hasChanged, false));) {
    for (const auto& coupling : couplings) {
      name(coupling.first) = name(root[coupling.first]);
    }
    A.columns.exchange(name);
    for (const auto& [i, ghost] : couplings) {
      hasChanged |= name(ghost) < name(root[i]);
      name(root[i]) = smaller(name(root[i]), name(ghost));
    }
  }
  return name;
}

std::vector<GlobalId> sortedWithoutRepeats(std::vector<GlobalId> ids) {
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return ids;
}

}  // namespace

Parts connectedComponents(const Matrix& A) {
  const std::vector<int> root = localRoots(A.rows);
  const auto couplings = couplingsAcrossRanks(A);
  const Array<GlobalId> name = leastIds(A, root, couplings);
  std::vector<GlobalId> shared;
  for (const auto& coupling : couplings) {
    if (const GlobalId id = name(root[coupling.first]); A.rowPartition.owns(id)) {
      shared.push_back(id);
    }
  }
  shared = A.comm().allGather(sortedWithoutRepeats(shared));
  const int numShared = static_cast<int>(shared.size());
  Parts parts{A.rowPartition, filled("Loxos::Parts::partOf", A.numRows(), -1), numShared, numShared};
  for (int i = 0; i < A.numRows(); ++i) {
    if (root[i] < i) {
      parts.partOf(i) = parts.partOf(root[i]);
    } else if (A.rows.rowSize(i) > 1) {
      const auto place = std::lower_bound(shared.begin(), shared.end(), name(i));
      const bool isShared = place != shared.end() && *place == name(i);
      parts.partOf(i) = isShared ? static_cast<int>(place - shared.begin()) : parts.count++;
    }
  }
  return parts;
}

Parts someOf(const Parts& parts, const std::vector<bool>& isWanted) {
  Parts chosen{parts.partition, {}, 0, 0};
  std::vector<int> number(parts.count);
  for (int part = 0; part < parts.count; ++part) {
    number[part] = isWanted[part] ? chosen.count++ : -1;
    chosen.numShared = part < parts.numShared ? chosen.count : chosen.numShared;
  }
  chosen.partOf = tabulate<int>("Loxos::Parts::partOf", length(parts.partOf),
                                [&](int i) { return parts.partOf(i) < 0 ? -1 : number[parts.partOf(i)]; });
  return chosen;
}

}  // namespace Loxos::Details
