#include "distributed/Graphs.hpp"

#include <algorithm>
#include <cmath>

#include "distributed/GhostNumbering.hpp"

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

/// A breadth-first search over all ranks.
class Search {
 public:
  struct Level {
    double points;
    double separating;  ///< those that lead on to the next level
  };

  /// It ends after the level with which it has met `mostPoints`.
  Search(const Matrix& A, std::vector<int> start, double mostPoints = INFINITY)
      : A_(A),
        depth_(A.columns.size(), unseen),
        reached_(A.columns.numGhosts() > 0 ? A.columns.size() : 0),
        front_(std::move(start)) {
    for (const int i : front_) {
      depth_[i] = 0;
    }
    // A longer graph has levels so narrow that their width no longer matters.
    const double mostLevels = 8 * std::sqrt(static_cast<double>(A.rowPartition.size()));
    while (advance() && static_cast<double>(levels_.size()) < mostLevels && numMet_ < mostPoints) {
    }
  }

  const std::vector<Level>& levels() const { return levels_; }
  double numMet() const { return numMet_; }
  bool hasMet(int i) const { return depth_[i] < static_cast<int>(levels_.size()); }
  /// One of the farthest points, on the rank that has it.
  std::vector<int> end() const {
    return oneOverAllRanks(A_.comm(), front_.empty() ? -1 : front_[front_.size() / 2]);
  }

 private:
  static constexpr int unseen = INT_MAX;

  /// Returns whether there is a further level.
  bool advance() {
    constexpr std::size_t rowsAhead = 8;
    const int next = static_cast<int>(levels_.size()) + 1;
    std::vector<int> found;
    double separating = 0;
    for (std::size_t f = 0; f < front_.size(); ++f) {
      prefetch(A_.rows.offsets.data() + front_[smaller(f + 2 * rowsAhead, front_.size() - 1)]);
      prefetch(A_.rows.row(front_[smaller(f + rowsAhead, front_.size() - 1)]).columns);
      const RowView row = A_.rows.row(front_[f]);
      bool leadsOn = false;
      for (int k = 0; k < row.size; ++k) {
        const int j = row.columns[k];
        leadsOn |= depth_[j] >= next;
        if (depth_[j] == unseen) {
          depth_[j] = next;
          j < A_.numRows() ? found.push_back(j) : void(reached_[j] = 1);
        }
      }
      separating += leadsOn ? 1 : 0;
    }
    takeOverFromNeighbours(next, found);
    const std::vector<double> sums = A_.comm().sum(
        std::vector{static_cast<double>(front_.size()), separating, static_cast<double>(found.size())});
    levels_.push_back({sums[0], sums[1]});
    numMet_ += sums[0];
    front_ = sums[2] > 0 ? found : front_;
    return sums[2] > 0;
  }

  void takeOverFromNeighbours(int next, std::vector<int>& found) {
    const Array<int>& sent = A_.columns.sentPoints();
    reached_.resize(sent.size() > 0 ? depth_.size() : reached_.size());
    A_.columns.addToOwners(reached_.data(), 1);
    for (int k = 0; k < length(sent); ++k) {
      if (reached_[sent(k)] > 0 && depth_[sent(k)] == unseen) {
        depth_[sent(k)] = next;
        found.push_back(sent(k));
      }
    }
  }

  const Matrix& A_;
  std::vector<int> depth_;
  std::vector<double> reached_;  ///< from another rank
  std::vector<int> front_;
  std::vector<Level> levels_;
  double numMet_ = 0;
};

/// Those whose entries are far from summing to zero, as next to a Dirichlet condition.
std::vector<int> boundaryRows(const SparseRows& rows) {
  return toVector(select("Loxos::Graphs::boundary", rows.numRows(), [&](int i) {
    const RowView row = rows.row(i);
    double sum = 0;
    double size = 0;
    for (int k = 0; k < row.size; ++k) {
      sum += row.values[k];
      size += std::fabs(row.values[k]);
    }
    return std::fabs(sum) > size / 100;
  }));
}

}  // namespace

double estimateSeparator(const Matrix& A) {
  const Search search(A, Search(A, oneOverAllRanks(A.comm(), coupledRowNearMiddle(A.rows))).end());
  double beyondMiddle = search.numMet() / 2;
  for (const Search::Level& level : search.levels()) {
    beyondMiddle -= level.points;
    if (beyondMiddle <= 0) {
      return level.separating;
    }
  }
  return 0;
}

std::vector<int> innermostPatch(const Matrix& A, GlobalId size) {
  const Search inwards(A, boundaryRows(A.rows));
  const Search outwards(
      A,
      inwards.levels().size() > 1 ? inwards.end() : oneOverAllRanks(A.comm(), coupledRowNearMiddle(A.rows)),
      static_cast<double>(size));
  // A hub can bring in most of the graph at once.
  const bool isSmall = outwards.numMet() < 3 * static_cast<double>(size);
  return toVector(
      select("Loxos::Graphs::patch", A.numRows(), [&](int i) { return isSmall && outwards.hasMet(i); }));
}

Matrix principalSubmatrix(const Matrix& A, const std::vector<int>& chosen) {
  const Partition partition = A.rowPartition.withSize(static_cast<int>(chosen.size()));
  const auto ids = filled<GlobalId>("Loxos::Graphs::ids", A.columns.size(), -1);
  for (int k = 0; k < partition.numOwned(); ++k) {
    ids(chosen[k]) = partition.first() + k;
  }
  A.columns.exchange(ids);
  GhostNumbering numbering(partition);
  GrowingRows part;
  for (const int i : chosen) {
    const RowView row = A.rows.row(i);
    for (int k = 0; k < row.size; ++k) {
      if (const GlobalId id = ids(row.columns[k]); id >= 0) {
        part.columns.push_back(numbering.localIndex(id));
        part.values.push_back(row.values[k]);
      }
    }
    part.endRow();
  }
  return {partition, numbering.halo(), toSparseRows(part)};
}

}  // namespace Loxos::Details
