#include "distributed/Graphs.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "distributed/GhostNumbering.hpp"

namespace Loxos::Details {
namespace {

constexpr int unseen = INT_MAX;

/// The first row from the middle on that is no mere boundary condition, or -1.
int coupledRowNearMiddle(const SparseRows& rows) {
  for (int k = 0; k < rows.numRows(); ++k) {
    const int i = static_cast<int>((rows.numRows() / 2LL + k) % rows.numRows());
    const RowView row = rows.row(i);
    const auto zeros = row.values == nullptr ? 0 : std::count(row.values, row.values + row.size, 0.0);
    if (row.size - zeros > 1) {
      return i;
    }
  }
  return -1;
}

/// A list that holds only `row`, or an empty one for -1.
std::vector<int> listOf(int row) {
  return row < 0 ? std::vector<int>() : std::vector{row};
}

/// A breadth-first search.
class Search {
 public:
  struct Level {
    double points;
    double separating;  ///< those that lead on to the next level
  };

  /// Within this rank's rows, without any communication.
  Search(const Matrix& A, std::vector<int> start) : Search(A, std::move(start), false) {
    while (advance()) {
    }
  }

  /// A breadth-first search over all ranks, with a global round for each level. It ends after the level with
  /// which it has met `mostPoints`, or after `mostLevels`.
  Search(const Matrix& A, std::vector<int> start, double mostPoints, double mostLevels)
      : Search(A, std::move(start), true) {
    while (advance() && static_cast<double>(levels_.size()) < mostLevels && numMet_ < mostPoints) {
    }
  }

  const std::vector<Level>& levels() const { return levels_; }
  double numMet() const { return numMet_; }
  bool hasMet(int i) const { return depth_[i] < static_cast<int>(levels_.size()); }
  /// One of this rank's farthest points, or -1.
  int end() const { return front_.empty() ? -1 : front_[front_.size() / 2]; }

 private:
  Search(const Matrix& A, std::vector<int> start, bool isGlobal)
      : A_(A),
        isGlobal_(isGlobal),
        depth_(A.columns.size(), unseen),
        reached_(A.columns.numGhosts() > 0 ? A.columns.size() : 0),
        front_(std::move(start)) {
    for (const int i : front_) {
      depth_[i] = 0;
    }
  }

  /// Returns whether there is a further level.
  bool advance() {
    constexpr std::size_t rowsAhead = 8;
    const int next = static_cast<int>(levels_.size()) + 1;
    std::vector<int> found;
    double separating = 0;
    for (std::size_t f = 0; f < front_.size(); ++f) {
      prefetch(A_.rows.offsets.data() + front_[min(f + 2 * rowsAhead, front_.size() - 1)]);
      prefetch(A_.rows.row(front_[min(f + rowsAhead, front_.size() - 1)]).columns);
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
    if (isGlobal_) {
      takeOverFromNeighbours(next, found);
    }
    std::array sums{static_cast<double>(front_.size()), separating, static_cast<double>(found.size())};
    if (isGlobal_) {
      A_.comm().sumInPlace(sums.data(), sums.size());
    }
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
  bool isGlobal_;
  std::vector<int> depth_;
  std::vector<double> reached_;  ///< from another rank
  std::vector<int> front_;
  std::vector<Level> levels_;
  double numMet_ = 0;
};

/// The rows whose entries are far from summing to zero, as next to a Dirichlet condition.
std::vector<int> boundaryRows(const SparseRows& rows) {
  return toVector(select("Loxos::Graphs::boundary", rows.numRows(), [&](int i) {
    const RowView row = rows.row(i);
    double sum = 0;
    double size = 0;
    for (int k = 0; k < row.size; ++k) {
      sum += row.values[k];
      size += std::fabs(row.values[k]);
    }
    constexpr double leastShareAtBoundary = 0.01;  // interior rows sum to zero, but for a mass term
    return std::fabs(sum) > leastShareAtBoundary * size;
  }));
}

/// Lowers the distances of this rank's rows by a breadth-first search, which each seed joins at its own
/// distance.
void spreadDistances(const SparseRows& rows, std::vector<int> seeds, std::vector<int>& distance) {
  std::sort(seeds.begin(), seeds.end(), [&](int i, int j) { return distance[i] > distance[j]; });
  std::vector<int> front;
  for (int level = 0; !front.empty() || !seeds.empty(); ++level) {
    for (; !seeds.empty() && distance[seeds.back()] <= level; seeds.pop_back()) {
      front.push_back(seeds.back());
    }
    for (const int i : std::exchange(front, {})) {
      const RowView row = rows.row(i);
      for (int k = 0; k < row.size; ++k) {
        if (const int j = row.columns[k]; j < rows.numRows() && distance[j] > level + 1) {
          distance[j] = level + 1;
          front.push_back(j);
        }
      }
    }
  }
}

/// The length of each row's shortest path to a boundary row, or `unseen`. A round follows the paths through a
/// whole rank. Those that change rank more than `mostCrossings` times are left out, to bound the rounds.
std::vector<int> distancesFromBoundary(const Matrix& A) {
  constexpr int mostCrossings = 8;
  std::vector<int> distance(A.columns.size(), unseen);
  std::vector<int> seeds = boundaryRows(A.rows);
  for (const int i : seeds) {
    distance[i] = 0;
  }
  for (int crossings = 0; crossings <= mostCrossings && A.comm().max(seeds.empty() ? 0 : 1) > 0;
       ++crossings) {
    spreadDistances(A.rows, std::exchange(seeds, {}), distance);
    A.columns.exchange(distance.data(), 1);
    for (const int i : toVector(A.columns.sentPoints())) {
      const RowView row = A.rows.row(i);
      int nearest = unseen;
      for (int k = 0; k < row.size; ++k) {
        nearest = min(nearest, distance[row.columns[k]]);
      }
      if (nearest < distance[i] - 1) {
        distance[i] = nearest + 1;
        seeds.push_back(i);
      }
    }
  }
  return distance;
}

/// On the first rank, the pattern of the entries for which isWanted(i, j, value) holds, with global ids.
/// Elsewhere it is empty.
template <class Test>
SparseRows patternOnFirstRank(const Matrix& A, const Test& isWanted) {
  MessagesByRank<int> messages;  // for each row its size, and then its columns
  std::vector<int>& wire = messages[0];
  wire.reserve(A.numRows() + A.rows.numEntries());
  for (int i = 0; i < A.numRows(); ++i) {
    const RowView row = A.rows.row(i);
    const std::size_t head = wire.size();
    wire.push_back(0);
    for (int k = 0; k < row.size; ++k) {
      if (const GlobalId j = A.columns.globalId(row.columns[k]);
          isWanted(A.columns.globalId(i), j, row.values[k])) {
        wire.push_back(static_cast<int>(j));
        ++wire[head];
      }
    }
  }
  messages = A.comm().deliver(messages);
  GrowingRows rows;
  for (auto& [rank, arrived] : messages) {
    for (auto head = arrived.begin(); head != arrived.end(); head += *head + 1) {
      rows.columns.insert(rows.columns.end(), head + 1, head + 1 + *head);
      rows.endRow();
    }
    arrived = std::vector<int>();
  }
  return toSparseRows(rows);
}

double separatorOfOwnRows(const Matrix& A) {
  const Search search(A, listOf(Search(A, listOf(coupledRowNearMiddle(A.rows))).end()));
  double beyondMiddle = search.numMet() / 2;
  for (const Search::Level& level : search.levels()) {
    beyondMiddle -= level.points;
    if (beyondMiddle <= 0) {
      return level.separating;
    }
  }
  return 0;
}

}  // namespace

double separatorWithinRanks(const Matrix& A) {
  return A.comm().max(separatorOfOwnRows(A));
}

std::optional<double> separatorOfWholeGraph(const Matrix& A) {
  constexpr double copies = 4;  // of the pattern, while it is sent and unpacked
  Communicator& comm = A.comm();
  const double items = comm.sum(1.0 * A.numRows() + A.rows.numEntries());
  if (items > INT_MAX || !comm.hasRoomFor(comm.rank() == 0 ? copies * sizeof(int) * items : 0)) {
    return std::nullopt;
  }
  const SparseRows whole = patternOnFirstRank(A, [](GlobalId, GlobalId, double value) { return value != 0; });
  const Partition alone(std::make_shared<Communicator>(), whole.numRows());
  return comm.max(separatorOfOwnRows({alone, Halo(alone, {}, true), whole}));
}

SparseRows lowerTriangleOnFirstRank(const Matrix& A) {
  return patternOnFirstRank(A, [](GlobalId i, GlobalId j, double) { return j < i; });
}

std::vector<int> innermostPatch(const Matrix& A, GlobalId size) {
  Communicator& comm = A.comm();
  const std::vector<int> distance = distancesFromBoundary(A);
  int depth = 0;
  for (int i = 0; i < A.numRows(); ++i) {
    depth = distance[i] == unseen ? depth : max(depth, distance[i]);
  }
  depth = static_cast<int>(comm.max(depth));
  const std::vector<int> deepest =
      toVector(select("Loxos::Graphs::deepest", A.numRows(), [&](int i) { return distance[i] == depth; }));
  const int centre =
      depth == 0 ? coupledRowNearMiddle(A.rows) : (deepest.empty() ? -1 : deepest[deepest.size() / 2]);
  const bool isChosen = comm.max(centre < 0 ? -1 : comm.rank()) == comm.rank();
  // Twice the side of a square of that size, which a search in a plane does not exceed even from a corner.
  const double mostLevels = 2 * std::sqrt(static_cast<double>(size));
  const Search outwards(A, listOf(isChosen ? centre : -1), static_cast<double>(size), mostLevels);
  // A hub can bring in most of the graph at once.
  constexpr double greatestOvershoot = 3;
  const bool isSmall = outwards.numMet() < greatestOvershoot * static_cast<double>(size);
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
