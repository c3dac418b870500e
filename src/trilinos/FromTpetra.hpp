#pragma once

#include <Tpetra_BlockCrsMatrix_decl.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <limits>
#include <numeric>

#include "Loxos_Error.hpp"
#include "base/Stage.hpp"
#include "base/Text.hpp"
#include "distributed/GhostNumbering.hpp"
#include "distributed/PlacedMatrix.hpp"
#include "sparse/CanonicalRows.hpp"
#include "trilinos/HostAccess.hpp"
#include "trilinos/RawCommunicator.hpp"
#include "trilinos/TrilinosVersions.hpp"

namespace Loxos::Details {

template <class LO, class GO, class Node>
Array<GlobalId> globalIdsOf(const Tpetra::Map<LO, GO, Node>& map) {
  auto ids = uninitialized<GlobalId>("Loxos::userIds", localSize(map));
  if (map.isContiguous()) {
    std::iota(ids.data(), ids.data() + ids.size(), GlobalId{map.getMinGlobalIndex()});
    return ids;
  }
  for (int i = 0; i < length(ids); ++i) {
    ids(i) = map.getGlobalElement(static_cast<LO>(i));
  }
  return ids;
}

/// Loxos's local index of each of the matrix's local columns.
template <class Scalar, class LO, class GO, class Node>
Array<int> numberColumns(const Tpetra::RowMatrix<Scalar, LO, GO, Node>& A, GhostNumbering& numbering,
                         const Partition& partition) {
  const auto rowMap = A.getRowMap();
  const auto columnMap = A.getColMap();
  std::vector<GlobalId> ids(localSize(*columnMap));
  if (rowMap->isContiguous()) {
    const GO first = rowMap->getMinAllGlobalIndex();
    for (std::size_t j = 0; j < ids.size(); ++j) {
      ids[j] = columnMap->getGlobalElement(static_cast<LO>(j)) - first;
    }
  } else {
    Tpetra::Vector<GO, LO, GO, Node> rowIds(rowMap, false);
    Tpetra::Vector<GO, LO, GO, Node> columnIds(columnMap, false);
    {
      const auto own = rowIds.getDataNonConst();
      std::iota(own.begin(), own.end(), static_cast<GO>(partition.first()));
    }
    columnIds.doImport(rowIds, Tpetra::Import<LO, GO, Node>(rowMap, columnMap), Tpetra::INSERT);
    waitForDevice<Node>();
    std::copy_n(columnIds.getData().get(), ids.size(), ids.begin());
  }
  // Ghosts are numbered by their ids, as in the C interface, so that the column map has no effect on the
  // levels.
  std::vector<GlobalId> ghosts;
  std::copy_if(ids.begin(), ids.end(), std::back_inserter(ghosts),
               [&](GlobalId id) { return !partition.owns(id); });
  std::sort(ghosts.begin(), ghosts.end());
  for (const GlobalId id : ghosts) {
    numbering.localIndex(id);
  }
  auto indices = uninitialized<int>("Loxos::columnIndices", ids.size());
  std::transform(ids.begin(), ids.end(), indices.data(),
                 [&](GlobalId id) { return numbering.localIndex(id); });
  return indices;
}

/// In the matrix's own arrays, if they are on the host and need no change.
template <class Scalar, class LO, class GO, class Node>
SparseRows localRows(const Tpetra::RowMatrix<Scalar, LO, GO, Node>& A, const Array<int>& columnIndex) {
  using RowMatrix = Tpetra::RowMatrix<Scalar, LO, GO, Node>;
  const int numRows = localSize(*A.getRowMap());
  waitForDevice<Node>();
  if constexpr (std::is_same_v<Scalar, double> && std::is_same_v<LO, int>) {
    if (const auto* crs = dynamic_cast<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>*>(&A)) {
      const auto graph = crs->getCrsGraph()->getLocalGraphDevice();
      using Offset = typename decltype(graph.row_map)::non_const_value_type;
      if constexpr (livesOnHost<Node>) {
        if (numRows > 0 && isIdentity(columnIndex)) {
          return borrowRows<Offset>(numRows, graph.row_map.data(), graph.entries,
                                    crs->getLocalMatrixDevice().values);
        }
      }
      const auto offsets = readOnHost(graph.row_map);
      const auto columns = readOnHost(graph.entries);
      const auto values = readOnHost(localValuesOf(*crs));
      return canonicalRows<Offset>({numRows, offsets.data(), columns.data(), values.data()}, columnIndex);
    }
  }
  typename RowMatrix::nonconst_local_inds_host_view_type columns("Loxos::rowColumns", longestLocalRow(A));
  typename RowMatrix::nonconst_values_host_view_type values("Loxos::rowValues", longestLocalRow(A));
  GrowingRows rows;
  for (LO i = 0; i < numRows; ++i) {
    std::size_t size = 0;
    A.getLocalRowCopy(i, columns, values, size);
    rows.columns.insert(rows.columns.end(), columns.data(), columns.data() + size);
    rows.values.insert(rows.values.end(), values.data(), values.data() + size);
    rows.endRow();
  }
  return canonicalRows<int>({numRows, rows.offsets.data(), rows.columns.data(), rows.values.data()},
                            columnIndex);
}

/// The block size of a Tpetra::BlockCrsMatrix, which has a row for each node but vectors with an entry for
/// each unknown. It is 1 for any other matrix.
template <class Scalar, class LO, class GO, class Node>
int blockSizeOf(const Tpetra::RowMatrix<Scalar, LO, GO, Node>& A) {
  const auto nodes = A.getRowMap()->getGlobalNumElements();
  const auto unknowns = A.getRangeMap()->getGlobalNumElements();
  const bool hasPointRows = dynamic_cast<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>*>(&A) != nullptr;
  return hasPointRows || nodes == 0 || unknowns < nodes || unknowns % nodes != 0
             ? 1
             : static_cast<int>(unknowns / nodes);
}

template <class Scalar, class LO, class GO, class Node>
void requireNodesInOrder(const Tpetra::RowMatrix<Scalar, LO, GO, Node>& A, Communicator& comm) {
  const auto nodes = A.getRowMap();
  const auto unknowns = A.getDomainMap();
  const int size = blockSizeOf(A);
  const GO base = nodes->getIndexBase();
  bool agree = localSize(*unknowns) == size * localSize(*nodes);
  for (LO i = 0; agree && i < localSize(*nodes); ++i) {
    agree = unknowns->getGlobalElement(i * size) == base + (nodes->getGlobalElement(i) - base) * size;
  }
  comm.raiseIfAny(agree ? ""
                        : "Loxos: the block matrix's rows are not distributed like its vectors. Give its "
                          "graph one map for the rows, the domain and the range.");
}

/// With a row for each unknown. Collective.
template <class Scalar, class LO, class GO, class Node>
Matrix fromBlocks(const Tpetra::RowMatrix<Scalar, LO, GO, Node>& A, const Partition& partition) {
  using RowMatrix = Tpetra::RowMatrix<Scalar, LO, GO, Node>;
  using Layout = typename Tpetra::BlockCrsMatrix<Scalar, LO, GO, Node>::little_block_type::array_layout;
  constexpr bool isRowMajor = std::is_same_v<Layout, Kokkos::LayoutRight>;
  requireNodesInOrder(A, partition.comm());
  const int size = blockSizeOf(A);
  const Partition nodes = partition.withSize(localSize(*A.getRowMap()));
  GhostNumbering numbering(nodes);
  const Array<int> nodeIndex = numberColumns(A, numbering, nodes);
  const Halo ghostNodes = numbering.halo();
  std::vector<GlobalId> ghosts(startOf(ghostNodes.numGhosts(), size));
  for (std::size_t k = 0; k < ghosts.size(); ++k) {
    ghosts[k] = ghostNodes.ghosts()[k / size] * size + static_cast<GlobalId>(k % size);
  }

  waitForDevice<Node>();
  typename RowMatrix::nonconst_local_inds_host_view_type columns("Loxos::rowColumns", longestLocalRow(A));
  typename RowMatrix::nonconst_values_host_view_type values("Loxos::rowValues",
                                                            longestLocalRow(A) * size * size);
  GrowingRows rows;
  for (LO i = 0; i < nodes.numOwned(); ++i) {
    std::size_t numBlocks = 0;
    A.getLocalRowCopy(i, columns, values, numBlocks);
    for (int p = 0; p < size; ++p) {
      for (int k = 0; k < static_cast<int>(numBlocks) * size; ++k) {
        const int q = k % size;
        rows.columns.push_back(nodeIndex(columns(k / size)) * size + q);
        rows.values.push_back(values((k - q) * size + (isRowMajor ? p * size + q : q * size + p)));
      }
      rows.endRow();
    }
  }
  const auto same = tabulate<int>("Loxos::columnIndices", ghostNodes.size() * size, [](int j) { return j; });
  return {partition, Halo(partition, ghosts),
          canonicalRows<int>({rows.numRows(), rows.offsets.data(), rows.columns.data(), rows.values.data()},
                             same)};
}

template <class RowMatrix>
void requireComplete(const RowMatrix& A, Communicator& comm) {
  comm.raiseIfAny(
      A.isFillComplete() ? "" : "Loxos: the matrix is not fill-complete. Call fillComplete() on it first.");
}

template <class Scalar, class LO, class GO, class Node>
void requireSquareAndComplete(const Tpetra::RowMatrix<Scalar, LO, GO, Node>& A, Communicator& comm) {
  requireComplete(A, comm);
  const auto domain = A.getDomainMap();
  const auto range = A.getRangeMap();
  if (domain->getGlobalNumElements() != range->getGlobalNumElements()) {
    throw Error(concat("Loxos: the matrix is not square: it has ", range->getGlobalNumElements(),
                       " rows and ", domain->getGlobalNumElements(),
                       " columns. For least squares, pass the normal equations."));
  }
  if (!domain->isSameAs(*range)) {
    throw Error("Loxos: the matrix's domain and range maps differ. Pass one map for both to fillComplete().");
  }
  if (domain->getComm()->getSize() > 1 && !domain->isDistributed() && domain->getGlobalNumElements() > 0) {
    throw Error(
        "Loxos: the matrix is replicated on every rank. Distribute it, or give it a serial communicator.");
  }
  comm.raiseIfAny(localEntries(A) * blockSizeOf(A) * blockSizeOf(A) < std::numeric_limits<int>::max() / 2
                      ? ""
                      : "Loxos: a rank holds over 2^30 entries of the matrix. Use more ranks.");
}

/// A with the rows of its domain map, renumbered consecutively. It must not be changed. Collective.
template <class Scalar, class LO, class GO, class Node>
Matrix fromTpetra(const Tpetra::RowMatrix<Scalar, LO, GO, Node>& A, const Partition& partition) {
  const Stage stage("import");
  requireComplete(A, partition.comm());
  if (blockSizeOf(A) > 1) {
    return fromBlocks(A, partition);
  }
  const auto domain = A.getDomainMap();
  if (!A.getRowMap()->isSameAs(*domain)) {
    Tpetra::CrsMatrix<Scalar, LO, GO, Node> moved(domain, 0);
    moved.doExport(A, Tpetra::Export<LO, GO, Node>(A.getRowMap(), domain), Tpetra::ADD);
    moved.fillComplete();
    return fromTpetra(moved, partition);
  }
  GhostNumbering numbering(partition);
  const SparseRows rows = localRows(A, numberColumns(A, numbering, partition));
  return {partition, numbering.halo(), rows};
}

/// The same for the portable kernels. The entries of a CrsMatrix on the device never pass through the host.
/// Collective.
template <class Scalar, class LO, class GO, class Node>
PlacedMatrix onDeviceFromTpetra(const Tpetra::RowMatrix<Scalar, LO, GO, Node>& A, const Partition& partition,
                                const KernelSettings& kernels) {
  if constexpr (std::is_same_v<Scalar, double> && std::is_same_v<LO, int> && runsOnDevice<Node>) {
    requireComplete(A, partition.comm());
    const auto* crs = dynamic_cast<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>*>(&A);
    if (crs != nullptr && A.getRowMap()->isSameAs(*A.getDomainMap())) {
      const Stage stage("import");
      GhostNumbering numbering(partition);
      const Array<int> columnIndex = numberColumns(A, numbering, partition);
      const auto graph = crs->getCrsGraph()->getLocalGraphDevice();
      using Offset = typename decltype(graph.row_map)::non_const_value_type;
      return {numbering.halo(),
              BorrowedRows<Offset>{partition.numOwned(), graph.row_map.data(), graph.entries.data(),
                                   localValuesOf(*crs).data()},
              static_cast<int>(localEntries(A)), columnIndex, kernels.mpiReadsDevice};
    }
  }
  return PlacedMatrix(fromTpetra(A, partition), kernels);
}

}  // namespace Loxos::Details
