#pragma once

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <limits>
#include <numeric>

#include "Loxos_Error.hpp"
#include "compat/Trilinos.hpp"
#include "kernels/RowBuilder.hpp"
#include "parallel/GhostNumbering.hpp"
#include "parallel/Matrix.hpp"
#include "support/Stage.hpp"
#include "support/Text.hpp"
#include "tpetra/RawCommunicator.hpp"

namespace Loxos::Details {

template <class Node>
constexpr bool sharesMemory = std::is_same_v<typename Node::memory_space, Device::memory_space>;

template <class LO, class GO, class Node>
Array<GlobalId> globalIdsOf(const Tpetra::Map<LO, GO, Node>& map) {
  if (map.isContiguous()) {
    const GlobalId first = map.getMinGlobalIndex();
    return tabulate<GlobalId>(
        "Loxos::userIds", localSize(map), KOKKOS_LAMBDA(int i) { return first + i; });
  }
  std::vector<GlobalId> ids(localSize(map));
  for (std::size_t i = 0; i < ids.size(); ++i) {
    ids[i] = map.getGlobalElement(static_cast<LO>(i));
  }
  return toArray("Loxos::userIds", ids);
}

template <class Scalar, class LO, class GO, class Node>
Array<double> columnOf(const Tpetra::MultiVector<Scalar, LO, GO, Node>& X, std::size_t column) {
  const Teuchos::ArrayRCP<const Scalar> values = X.getData(column);
  return toArray("Loxos::column", std::vector<double>(values.begin(), values.end()));
}

/// Loxos's local index of each of the matrix's local columns.
template <class Scalar, class LO, class GO, class Node>
Array<int> numberColumns(const Tpetra::RowMatrix<Scalar, LO, GO, Node>& A, GhostNumbering& numbering,
                         const Partition& partition) {
  const auto rowMap = A.getRowMap();
  const auto columnMap = A.getColMap();
  std::vector<int> indices(localSize(*columnMap));
  if (rowMap->isContiguous()) {
    const GO first = rowMap->getMinAllGlobalIndex();
    for (std::size_t j = 0; j < indices.size(); ++j) {
      indices[j] = numbering.localIndex(columnMap->getGlobalElement(static_cast<LO>(j)) - first);
    }
    return toArray("Loxos::columnIndices", indices);
  }
  Tpetra::Vector<GO, LO, GO, Node> rowIds(rowMap, false);
  Tpetra::Vector<GO, LO, GO, Node> columnIds(columnMap, false);
  {
    const auto ids = rowIds.getDataNonConst();
    std::iota(ids.begin(), ids.end(), static_cast<GO>(partition.first()));
  }
  columnIds.doImport(rowIds, Tpetra::Import<LO, GO, Node>(rowMap, columnMap), Tpetra::INSERT);
  const auto ids = columnIds.getData();
  std::transform(ids.begin(), ids.end(), indices.begin(), [&](GO id) { return numbering.localIndex(id); });
  return toArray("Loxos::columnIndices", indices);
}

/// Stored zeros are left out.
template <class Offsets, class Columns, class Values>
SparseRows copyRows(int numRows, const Offsets& offsets, const Columns& columns, const Values& values,
                    const Array<int>& columnIndex) {
  return buildRows(
      "Loxos::Import::rows", Chunks(numRows), Content::Values, static_cast<double>(values.size()),
      KOKKOS_LAMBDA(int, int i, RowWriter& out) {
        for (auto k = offsets(i); k < offsets(i + 1); ++k) {
          out.addIf(values(k) != 0, columnIndex(columns(k)), values(k));
        }
      });
}

template <class Scalar, class LO, class GO, class Node>
SparseRows copyRows(const Tpetra::RowMatrix<Scalar, LO, GO, Node>& A, const Array<int>& columnIndex) {
  using RowMatrix = Tpetra::RowMatrix<Scalar, LO, GO, Node>;
  const int numRows = localSize(*A.getRowMap());
  if constexpr (sharesMemory<Node>) {
    if (const auto* crs = dynamic_cast<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>*>(&A)) {
      const auto local = crs->getLocalMatrixDevice();
      return copyRows(numRows, local.graph.row_map, local.graph.entries, local.values, columnIndex);
    }
  }
  typename RowMatrix::nonconst_local_inds_host_view_type columns("Loxos::rowColumns", longestLocalRow(A));
  typename RowMatrix::nonconst_values_host_view_type values("Loxos::rowValues", longestLocalRow(A));
  HostRows rows;
  for (LO i = 0; i < numRows; ++i) {
    std::size_t size = 0;
    A.getLocalRowCopy(i, columns, values, size);
    rows.columns.insert(rows.columns.end(), columns.data(), columns.data() + size);
    rows.values.insert(rows.values.end(), values.data(), values.data() + size);
    rows.endRow();
  }
  const SparseRows all = toDevice(rows);
  return copyRows(numRows, all.offsets, all.columns, all.values, columnIndex);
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
  comm.raiseIfAny(localEntries(A) < std::numeric_limits<int>::max() / 2
                      ? ""
                      : "Loxos: a rank holds over 2^30 entries of the matrix. Use more ranks.");
}

/// A copy of A whose rows are those of its domain map, renumbered consecutively. Collective.
template <class Scalar, class LO, class GO, class Node>
Matrix fromTpetra(const Tpetra::RowMatrix<Scalar, LO, GO, Node>& A, const Partition& partition) {
  const Stage stage("import");
  requireComplete(A, partition.comm());
  const auto domain = A.getDomainMap();
  if (!A.getRowMap()->isSameAs(*domain)) {
    Tpetra::CrsMatrix<Scalar, LO, GO, Node> moved(domain, 0);
    moved.doExport(A, Tpetra::Export<LO, GO, Node>(A.getRowMap(), domain), Tpetra::ADD);
    moved.fillComplete();
    return fromTpetra(moved, partition);
  }
  GhostNumbering numbering(partition);
  const SparseRows rows = copyRows(A, numberColumns(A, numbering, partition));
  return {partition, numbering.halo(), rows};
}

}  // namespace Loxos::Details
