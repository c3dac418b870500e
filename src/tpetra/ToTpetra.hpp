#pragma once

#include <Tpetra_CrsMatrix.hpp>

#include "tpetra/FromTpetra.hpp"

namespace Loxos::Details {

template <class Map>
Teuchos::RCP<const Map> mapOf(const Partition& partition,
                              const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  return Teuchos::rcp(new Map(partition.size(), partition.numOwned(), 0, comm));
}

/// diag(rowFactors) M diag(columnFactors), with the factors given by owned point or empty. Collective.
template <class CrsMatrix>
Teuchos::RCP<CrsMatrix> toTpetra(const Matrix& M,
                                 const Teuchos::RCP<const typename CrsMatrix::map_type>& rangeMap,
                                 const Teuchos::RCP<const typename CrsMatrix::map_type>& domainMap,
                                 const Array<double>& rowFactors, const Array<double>& columnFactors) {
  const bool scalesColumns = M.comm().any(columnFactors.size() > 0);
  const SparseRows scaled{M.rows.offsets, M.rows.columns, copyOf(M.rows.values)};
  scaleEntries(scaled, rowFactors, scalesColumns ? M.columns.withGhosts(columnFactors) : columnFactors);
  const HostRows rows = toHost(scaled);
  const std::vector<GlobalId> columnIds = toVector(M.columns.withGhosts(globalIdsOf(*domainMap)));

  std::vector<std::size_t> sizes(M.numRows());
  for (int i = 0; i < M.numRows(); ++i) {
    sizes[i] = rows.offsets[i + 1] - rows.offsets[i];
  }
  auto result = Teuchos::rcp(new CrsMatrix(rangeMap, Teuchos::ArrayView<const std::size_t>(sizes)));
  std::vector<typename CrsMatrix::global_ordinal_type> columns;
  std::vector<typename CrsMatrix::scalar_type> values;
  for (int i = 0; i < M.numRows(); ++i) {
    values.assign(rows.values.begin() + rows.offsets[i], rows.values.begin() + rows.offsets[i + 1]);
    columns.clear();
    for (int k = rows.offsets[i]; k < rows.offsets[i + 1]; ++k) {
      columns.push_back(columnIds[rows.columns[k]]);
    }
    result->insertGlobalValues(rangeMap->getGlobalElement(i), static_cast<int>(sizes[i]), values.data(),
                               columns.data());
  }
  result->fillComplete(domainMap, rangeMap);
  return result;
}

template <class MultiVector>
void setColumn(MultiVector& X, std::size_t column, const Array<double>& values) {
  const auto source = onHost(values);
  const auto target = X.getDataNonConst(column);
  std::copy(source.data(), source.data() + target.size(), target.begin());
}

}  // namespace Loxos::Details
