#pragma once

#include <Tpetra_CrsMatrix.hpp>

#include "hierarchy/Level.hpp"
#include "trilinos/FromTpetra.hpp"

namespace Loxos::Details {

template <class Map>
Teuchos::RCP<const Map> mapOf(const Partition& partition,
                              const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  return Teuchos::rcp(new Map(partition.size(), partition.numOwned(), 0, comm));
}

/// Collective.
template <class CrsMatrix>
Teuchos::RCP<CrsMatrix> toTpetra(const Matrix& M,
                                 const Teuchos::RCP<const typename CrsMatrix::map_type>& rangeMap,
                                 const Teuchos::RCP<const typename CrsMatrix::map_type>& domainMap) {
  const GrowingRows rows = toGrowingRows(M.rows);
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

}  // namespace Loxos::Details
