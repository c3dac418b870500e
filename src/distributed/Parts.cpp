#include "distributed/Parts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "distributed/Forests.hpp"

namespace Loxos::Details {
namespace {

/// For each owned row, the first row that it is connected to within this rank.
template <class Joins>
std::vector<int> localRoots(const SparseRows& A, const Joins& joins) {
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
      if (row.columns[k] < i && joins(i, row.columns[k], row.values[k])) {
        const int other = rootOf(row.columns[k]);
        parent[max(own, other)] = min(own, other);
        own = min(own, other);
      }
    }
  }
  for (int& up : parent) {
    up = parent[up];  // a parent comes before its children
  }
  return parent;
}

/// Between the local components.
template <class Joins>
std::vector<Link> linksAcrossRanks(const Matrix& A, const std::vector<int>& root, const Joins& joins) {
  const auto name = A.columns.withGhosts(tabulate<GlobalId>(
      "Loxos::Parts::names", A.numRows(), [&](int i) { return A.rowPartition.first() + root[i]; }));
  std::vector<Link> links;
  for (int i = 0; i < A.numRows() && A.columns.numGhosts() > 0; ++i) {
    const RowView row = A.rows.row(i);
    for (int k = 0; k < row.size; ++k) {
      if (const int j = row.columns[k]; j >= A.numRows() && joins(i, j, row.values[k])) {
        links.push_back({name(i), name(j), 0});
      }
    }
  }
  return links;
}

/// joins(i, j, a_ij) says which entries count.
template <class Joins>
Parts componentsBy(const Matrix& A, const Joins& joins) {
  const GlobalId first = A.rowPartition.first();
  const std::vector<int> root = localRoots(A.rows, joins);
  const std::vector<Link> links = linksAcrossRanks(A, root, joins);
  const auto origins = joinTrees(A.rowPartition, links, Relation::Difference);
  std::vector<GlobalId> shared;
  for (const Link& link : links) {
    if (origins.count(link.from) == 0) {
      shared.push_back(link.from);
    }
  }
  std::sort(shared.begin(), shared.end());
  shared.erase(std::unique(shared.begin(), shared.end()), shared.end());
  shared = A.comm().allGather(shared);
  const int numShared = static_cast<int>(shared.size());
  Parts parts{A.rowPartition, filled("Loxos::Parts::partOf", A.numRows(), -1), numShared, numShared};
  for (int i = 0; i < A.numRows(); ++i) {
    if (root[i] < i) {
      int& ofRoot = parts.partOf(root[i]);
      parts.partOf(i) = ofRoot = ofRoot < 0 ? parts.count++ : ofRoot;
    } else {
      const auto origin = origins.find(first + i);
      const GlobalId name = origin != origins.end() ? origin->second.to : first + i;
      const auto place = std::lower_bound(shared.begin(), shared.end(), name);
      parts.partOf(i) =
          place != shared.end() && *place == name ? static_cast<int>(place - shared.begin()) : -1;
    }
  }
  return parts;
}

}  // namespace

Parts connectedComponents(const Matrix& A) {
  return componentsBy(A, [](int /*i*/, int /*j*/, double /*value*/) { return true; });
}

bool hasWeakCut(const Matrix& A, const Array<double>& v, double share) {
  const auto all = A.columns.withGhosts(v);
  const auto isStrong = [=, sizes = all.data()](int i, int j, double value) {
    return std::fabs(value) * min(sizes[i], sizes[j]) >= share * max(sizes[i], sizes[j]);
  };
  const int weakRow = findFirst("Loxos::Parts::findWeak", A.numRows(), [&](int i) {
    const RowView row = A.rows.row(i);
    bool isWeak = false;
    for (int k = 0; k < row.size; ++k) {
      isWeak |= !isStrong(i, row.columns[k], row.values[k]);
    }
    return isWeak;
  });
  if (!A.comm().any(weakRow >= 0)) {
    return false;
  }
  const Parts parts = componentsBy(A, isStrong);
  return parts.numShared + A.comm().sum(parts.count - parts.numShared) > 1;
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

void projectOut(const Parts& parts, const std::vector<Array<double>>& basis, const Array<double>& z) {
  const PartSums products(parts, 1);
  for (std::size_t step = 0; step < 2 * basis.size(); ++step) {  // twice, to make them orthogonal to rounding
    const Array<double>& earlier = basis[step % basis.size()];
    products.take([&](int i, double* sum) { *sum += earlier(i) * z(i); });
    forRowsIn(parts, "Loxos::Parts::project",
              [&](int i, int part) { z(i) -= *products.ofPart(part) * earlier(i); });
  }
}

std::vector<bool> orthonormalize(const Parts& parts, const std::vector<Array<double>>& basis,
                                 const Array<double>& z, double leastShare) {
  const PartSums before(parts, 1);
  const PartSums after(parts, 1);
  const auto addSquare = [&](int i, double* sum) { *sum += z(i) * z(i); };
  before.take(addSquare);
  projectOut(parts, basis, z);
  after.take(addSquare);
  std::vector<bool> isLeft(parts.count);
  std::vector<double> factors(parts.count);
  for (int part = 0; part < parts.count; ++part) {
    const double left = std::sqrt(*after.ofPart(part));
    isLeft[part] = left > leastShare * std::sqrt(*before.ofPart(part));
    factors[part] = isLeft[part] ? 1 / left : 0.0;
  }
  forEach("Loxos::Parts::normalize", length(z),
          [&](int i) { z(i) = parts.partOf(i) < 0 ? 0.0 : z(i) * factors[parts.partOf(i)]; });
  return isLeft;
}

}  // namespace Loxos::Details
