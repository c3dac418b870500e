#include "distributed/Matrix.hpp"

#include <numeric>

#include "base/Atomics.hpp"
#include "distributed/FetchRows.hpp"
#include "sparse/CanonicalRows.hpp"
#include "sparse/ColumnKernels.hpp"
#include "sparse/Transpose.hpp"
#include "sparse/TripleProduct.hpp"

namespace Loxos::Details {
namespace {

/// Rows travel as a run of these: one whose `column` is the row's size, then its entries.
struct WireEntry {
  GlobalId column;
  double value;
};

template <class GlobalColumn>
void packRow(const RowView& row, const GlobalColumn& globalColumn, std::vector<WireEntry>& wire) {
  wire.push_back({row.size, 0.0});
  for (int k = 0; k < row.size; ++k) {
    wire.push_back({globalColumn(row.columns[k]), row.values != nullptr ? row.values[k] : 0.0});
  }
}

/// Row destinations(k) of the result takes the k-th row that came from `senders`; a row may take several.
SparseRows unpackRows(const MessagesByRank<WireEntry>& messages, const std::vector<int>& destinations,
                      int numRows, GhostNumbering& numbering, Content content) {
  std::vector<const WireEntry*> arrived;
  GrowingRows rows;
  rows.offsets.assign(numRows + 1, 0);
  for (const auto& [rank, wire] : messages) {
    for (std::size_t k = 0; k < wire.size(); k += wire[k].column + 1) {
      rows.offsets[destinations[arrived.size()] + 1] += static_cast<int>(wire[k].column);
      arrived.push_back(&wire[k]);
    }
  }
  std::partial_sum(rows.offsets.begin(), rows.offsets.end(), rows.offsets.begin());
  rows.columns.resize(rows.offsets.back());
  rows.values.resize(content == Content::Values ? rows.columns.size() : 0);
  std::vector<int> cursor = rows.offsets;
  for (std::size_t r = 0; r < arrived.size(); ++r) {
    for (GlobalId k = 1; k <= arrived[r]->column; ++k) {
      const int place = cursor[destinations[r]]++;
      rows.columns[place] = numbering.localIndex(arrived[r][k].column);
      if (content == Content::Values) {
        rows.values[place] = arrived[r][k].value;
      }
    }
  }
  return toSparseRows(rows);
}

/// Sends row points(k) of `rows` to the neighbour whose range holds k.
template <class GlobalColumn>
MessagesByRank<WireEntry> shipRows(Communicator& comm, const SparseRows& rows,
                                   const GlobalColumn& globalColumn, const Array<int>& points,
                                   const std::vector<Halo::Neighbour>& to,
                                   const std::vector<Halo::Neighbour>& from) {
  MessagesByRank<WireEntry> outgoing;
  for (const auto& neighbour : to) {
    auto& wire = outgoing[neighbour.rank];
    for (int k = neighbour.first; k < neighbour.first + neighbour.count; ++k) {
      packRow(rows.row(points(k)), globalColumn, wire);
    }
  }
  std::vector<int> senders;
  senders.reserve(from.size());
  for (const auto& neighbour : from) {
    senders.push_back(neighbour.rank);
  }
  return comm.exchange(outgoing, senders);
}

Array<GlobalId> globalIdsOf(const Partition& partition, const std::vector<GlobalId>& ghosts) {
  const GlobalId first = partition.first();
  const int numOwned = partition.numOwned();
  return tabulate<GlobalId>("Loxos::globalIds", numOwned + static_cast<int>(ghosts.size()),
                            [&](int k) { return k < numOwned ? first + k : ghosts[k - numOwned]; });
}

SparseRows transposedRows(const Matrix& M, Content content, GhostNumbering& numbering) {
  const Halo& halo = M.columns;
  const SparseRows ofGhosts =
      halo.numGhosts() > 0 ? transposeRows(M.rows, {halo.numOwned(), halo.size()}, content) : SparseRows();
  const GlobalId firstRow = M.rowPartition.first();
  const auto messages = shipRows(
      M.comm(), ofGhosts, [&](int i) { return firstRow + i; }, halo.receivedPoints(), halo.senders(),
      halo.receivers());
  const SparseRows arrived = messages.empty() ? SparseRows()
                                              : unpackRows(messages, toVector(halo.sentPoints()),
                                                           halo.numOwned(), numbering, content);
  return transposeRows(M.rows, {0, halo.numOwned()}, content, arrived);
}

}  // namespace

Overlap withGhostRows(const Matrix& M, const Halo& wanted, Content content) {
  GhostNumbering numbering(M.columns);
  const SparseRows ghosts = fetchRows(M, wanted, numbering, content);
  return {numbering.halo(M.columns.isLocal() && wanted.isLocal()), {M.rows, ghosts}};
}

Overlap overlapToDepth(const Matrix& graph, int depth) {
  Overlap overlap{graph.columns, {graph.rows, {}}};
  for (int step = 1; step < depth; ++step) {
    GhostNumbering numbering(overlap.columns);
    overlap.rows.ghosts = fetchRows(graph, overlap.columns, numbering, Content::Pattern);
    overlap.columns = numbering.halo(graph.columns.isLocal());
  }
  return overlap;
}

GrowingRows gatherRows(const Matrix& M, const Partition& target) {
  // The gathering rank owns the first ids, so this numbering is the global one.
  GhostNumbering numbering(M.rowPartition);
  for (int id = 0; id < target.numOwned(); ++id) {
    numbering.localIndex(id);
  }
  const GrowingRows others =
      toGrowingRows(fetchRows(M, numbering.halo(M.rowPartition == target), numbering, Content::Values));
  if (target.numOwned() == 0) {
    return {};
  }
  GrowingRows all = toGrowingRows(M.rows);
  for (int& column : all.columns) {
    column = static_cast<int>(M.columns.globalId(column));
  }
  for (int row = 1; row <= others.numRows(); ++row) {
    all.offsets.push_back(M.rows.numEntries() + others.offsets[row]);
  }
  all.columns.insert(all.columns.end(), others.columns.begin(), others.columns.end());
  all.values.insert(all.values.end(), others.values.begin(), others.values.end());
  return all;
}

Matrix transpose(const Matrix& M, Content content) {
  GhostNumbering numbering(M.rowPartition);
  const SparseRows rows = transposedRows(M, content, numbering);
  return {M.columns.partition(), numbering.halo(M.columns.isLocal()), rows};
}

Matrix reversed(const Matrix& graph) {
  GhostNumbering numbering(graph.columns);
  return {graph.rowPartition, graph.columns, transposedRows(graph, Content::Pattern, numbering)};
}

Matrix galerkinProduct(const Matrix& R, const Matrix& A, const Matrix& P) {
  const Overlap a = withGhostRows(A, R.columns, Content::Values);
  GhostNumbering coarse(P.columns);
  const OverlappedRows p{P.rows, fetchRows(P, a.columns, coarse, Content::Values)};
  const int numCoarse = P.columns.numOwned() + static_cast<int>(coarse.ghosts().size());
  const SparseRows product = tripleProduct(R.rows, a.rows, p, a.columns.size(), numCoarse);
  if (R.comm().size() == 1) {
    return {R.rowPartition, coarse.halo(), product};
  }
  return withGlobalColumns(R.rowPartition, R.rowPartition, product,
                           globalIdsOf(P.columns.partition(), coarse.ghosts()));
}

Matrix withGlobalColumns(const Partition& rowPartition, const Partition& columnPartition, SparseRows rows,
                         const Array<GlobalId>& globalIds) {
  constexpr int foreign = -2;
  constexpr int foreignAndUsed = -1;
  const GlobalId first = columnPartition.first();
  const int numOwned = columnPartition.numOwned();
  const auto localIndex = tabulate<int>("Loxos::Renumber::owned", length(globalIds), [=](int k) {
    const GlobalId offset = globalIds(k) - first;
    return offset >= 0 && offset < numOwned ? static_cast<int>(offset) : foreign;
  });
  const auto columns = rows.columns;
  GhostNumbering numbering(columnPartition);
  if (numOwned < columnPartition.size()) {
    forEach("Loxos::Renumber::findGhosts", length(columns),
            [=](int k) { raiseTo(localIndex(columns(k)), foreignAndUsed); });
    const auto used = select("Loxos::Renumber::listGhosts", length(globalIds),
                             [=](int k) { return localIndex(k) == foreignAndUsed; });
    for (const int k : toVector(used)) {
      localIndex(k) = numbering.localIndex(globalIds(k));
    }
  }
  forEach("Loxos::Renumber::columns", length(columns), [=](int k) { columns(k) = localIndex(columns(k)); });
  const bool isOnOneRank = rowPartition.numActiveRanks() == 1 && columnPartition.numActiveRanks() == 1 &&
                           rowPartition.ownerOf(0) == columnPartition.ownerOf(0);
  return {rowPartition, numbering.halo(isOnOneRank), std::move(rows)};
}

Matrix canonicalCopy(const Matrix& M) {
  const SparseRows& rows = M.rows;
  const auto same = tabulate<int>("Loxos::columnIndices", M.columns.size(), [](int j) { return j; });
  return {M.rowPartition, M.columns,
          canonicalRows<int>({rows.numRows(), rows.offsets.data(), rows.columns.data(), rows.values.data()},
                             same, rows.columns)};
}

Matrix scaledCopy(Matrix M, const Array<double>& rowFactors, const Array<double>& columnFactors) {
  M.rows.values = copyOf(M.rows.values);
  scaleEntries(M.rows, rowFactors, M.columns.withGhosts(columnFactors));
  return M;
}

Matrix identityLike(const Matrix& A) {
  const auto indices = tabulate<int>("Loxos::identity", A.numRows() + 1, [=](int i) { return i; });
  return {A.rowPartition,
          Halo(A.rowPartition, {}, true),
          {indices, slice(indices, 0, A.numRows()), filled("Loxos::ones", A.numRows(), 1.0)}};
}

Array<double> productOf(const Matrix& M, const Array<double>& x) {
  const auto all = M.columns.withGhosts(x);
  return tabulate<double>("Loxos::product", M.numRows(), [&](int i) {
    const RowView row = M.rows.row(i);
    double sum = 0;
    for (int k = 0; k < row.size; ++k) {
      sum += row.values[k] * all(row.columns[k]);
    }
    return sum;
  });
}

Array<GlobalId> globalIdsOf(const Halo& halo) {
  return globalIdsOf(halo.partition(), halo.ghosts());
}

double largestMagnitude(const Partition& partition, const Array<double>& x) {
  return partition.comm().max(maxOver<double>("Loxos::largestMagnitude", partition.numOwned(),
                                              [=](int i) { return std::fabs(x(i)); }));
}

double dot(const Partition& partition, const Array<double>& x, const Array<double>& y) {
  return partition.comm().sum(localDot(partition.numOwned(), x.data(), y.data()));
}

}  // namespace Loxos::Details
