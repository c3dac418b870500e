#include "distributed/Graphs.hpp"

#include <algorithm>
#include <cmath>

namespace Loxos::Details {
namespace {

/// The first row from the middle on that is no mere boundary condition, or -1.
int coupledRowNearMiddle(const SparseRows& rows) {
  for (int k = 0; k < rows.numRows(); ++k) {
    const int i = static_cast<int>((rows.numRows() / 2LL + k) % rows.numRows());
    const RowView row = rows.row(i);
    if (std::count_if(row.values, row.values + row.size, [](double value) { return value != 0; }) > 1) {
      return i;
    }
  }
  return -1;
}

/// On the last rank that offers a row, that row. Elsewhere none.
std::vector<int> oneOverAllRanks(Communicator& comm, int offered) {
  const bool isChosen = comm.max(offered < 0 ? -1 : comm.rank()) == comm.rank();
  return isChosen ? std::vector{offered} : std::vector<int>();
}

struct SearchLevel {
  double points;
  double separating;  ///< those that lead on to the next level
};

/// Leaves the last level in `front`.
std::vector<SearchLevel> searchFrom(const Matrix& A, std::vector<int>& front) {
  constexpr int unseen = INT_MAX;
  const int numRows = A.numRows();
  std::vector<int> depth(A.columns.size(), unseen);
  std::vector<double> reached(A.columns.size());
  std::vector<SearchLevel> levels;
  for (const int i : front) {
    depth[i] = 0;
  }
  // A longer graph has levels so narrow that their width no longer matters.
  const double mostLevels = 8 * std::sqrt(static_cast<double>(A.rowPartition.size()));
  for (int next = 1;; ++next) {
    std::vector<int> found;
    double separating = 0;
    for (const int i : front) {
      bool leadsOn = false;
      for (int k = A.rows.offsets(i); k < A.rows.offsets(i + 1); ++k) {
        if (const int j = A.rows.columns(k); depth[j] >= next) {
          leadsOn = true;
          if (std::exchange(depth[j], next) == unseen) {
            j < numRows ? found.push_back(j) : void(reached[j] = 1);
          }
        }
      }
      separating += leadsOn ? 1 : 0;
    }
    A.columns.addToOwners(reached.data(), 1);
    for (const int i : toVector(A.columns.sentPoints())) {
      if (reached[i] > 0 && depth[i] == unseen) {
        depth[i] = next;
        found.push_back(i);
      }
    }
    const std::vector<double> sums = A.comm().sum(
        std::vector{static_cast<double>(front.size()), separating, static_cast<double>(found.size())});
    levels.push_back({sums[0], sums[1]});
    if (sums[2] == 0 || next > mostLevels) {
      return levels;
    }
    front = std::move(found);
  }
}

}  // namespace

double estimateSeparator(const Matrix& A) {
  std::vector<int> front = oneOverAllRanks(A.comm(), coupledRowNearMiddle(A.rows));
  searchFrom(A, front);
  front = oneOverAllRanks(A.comm(), front.empty() ? -1 : front.back());
  const std::vector<SearchLevel> levels = searchFrom(A, front);
  double beyondMiddle = 0;
  for (const SearchLevel& level : levels) {
    beyondMiddle += level.points / 2;
  }
  for (const SearchLevel& level : levels) {
    if ((beyondMiddle -= level.points) <= 0) {
      return level.separating;
    }
  }
  return 0;
}

std::vector<int> patchOfRows(const SparseRows& rows, int count) {
  const int start = coupledRowNearMiddle(rows);
  if (start < 0) {
    return {};
  }
  std::vector<int> patch{start};
  std::vector<bool> isTaken(rows.numRows(), false);
  isTaken[start] = true;
  for (std::size_t next = 0; next < patch.size(); ++next) {
    const RowView row = rows.row(patch[next]);
    for (int k = 0; k < row.size && static_cast<int>(patch.size()) < count; ++k) {
      if (const int j = row.columns[k]; j < rows.numRows() && !isTaken[j]) {
        isTaken[j] = true;
        patch.push_back(j);
      }
    }
  }
  std::sort(patch.begin(), patch.end());
  return patch;
}

SparseRows principalSubmatrix(const SparseRows& rows, const std::vector<int>& chosen) {
  GrowingRows part;
  for (const int i : chosen) {
    const RowView row = rows.row(i);
    for (int k = 0; k < row.size; ++k) {
      if (const auto place = std::lower_bound(chosen.begin(), chosen.end(), row.columns[k]);
          place != chosen.end() && *place == row.columns[k]) {
        part.columns.push_back(static_cast<int>(place - chosen.begin()));
        part.values.push_back(row.values[k]);
      }
    }
    part.endRow();
  }
  return toSparseRows(part);
}

}  // namespace Loxos::Details
