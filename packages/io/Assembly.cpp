#include "io/Assembly.hpp"

#include <algorithm>
#include <limits>

#include "support/Random.hpp"
#include "support/Types.hpp"

namespace Loxos::Tools {

Teuchos::RCP<CrsMatrix> assembleMatrix(const Teuchos::RCP<const Map>& rowMap,
                                       const Teuchos::RCP<const Map>& domainMap,
                                       const std::function<void(long long, RowEntries&)>& fillRow) {
  const int numRows = localSize(*rowMap);
  std::vector<std::size_t> sizes(numRows, 0);
  std::vector<GlobalOrdinal> columns;
  std::vector<double> values;
  RowEntries row;
  for (int i = 0; i < numRows; ++i) {
    row.clear();
    fillRow(rowMap->getGlobalElement(i), row);
    std::sort(row.begin(), row.end());
    for (const auto& [column, value] : row) {
      if (sizes[i] > 0 && columns.back() == column) {
        values.back() += value;
      } else {
        columns.push_back(static_cast<GlobalOrdinal>(column));
        values.push_back(value);
        ++sizes[i];
      }
    }
  }
  auto A = Teuchos::rcp(new CrsMatrix(rowMap, Teuchos::ArrayView<const std::size_t>(sizes)));
  std::size_t first = 0;
  for (int i = 0; i < numRows; first += sizes[i++]) {
    A->insertGlobalValues(rowMap->getGlobalElement(i), static_cast<int>(sizes[i]), values.data() + first,
                          columns.data() + first);
  }
  A->fillComplete(domainMap, rowMap);
  return A;
}

RowEntries rowOf(const CrsMatrix& A, int row) {
  CrsMatrix::local_inds_host_view_type columns;
  CrsMatrix::values_host_view_type values;
  A.getLocalRowView(row, columns, values);
  const Map& columnMap = *A.getColMap();
  RowEntries entries(columns.size());
  for (std::size_t k = 0; k < entries.size(); ++k) {
    entries[k] = {columnMap.getGlobalElement(columns(k)), values(k)};
  }
  return entries;
}

Teuchos::RCP<MultiVector> randomVectors(const Teuchos::RCP<const Map>& map, int count, int seed) {
  constexpr int apartFromTestVectors = 1000;
  auto vectors = Teuchos::rcp(new MultiVector(map, count));
  for (int c = 0; c < count; ++c) {
    const auto values = vectors->getDataNonConst(c);
    for (int i = 0; i < localSize(*map); ++i) {
      values[i] = noiseAt(seed, map->getGlobalElement(i) - map->getIndexBase(), apartFromTestVectors + c);
    }
  }
  return vectors;
}

std::vector<double> normsOf(const MultiVector& vectors) {
  std::vector<double> norms(vectors.getNumVectors());
  vectors.norm2(Teuchos::ArrayView<double>(norms));
  for (std::size_t c = 0; c < norms.size(); ++c) {
    if (norms[c] < 1e-100 || norms[c] > 1e100) {  // the squares may have vanished or overflowed
      Vector column(*vectors.getVector(c), Teuchos::Copy);
      const double largest = std::max(column.normInf(), std::numeric_limits<double>::min());
      column.scale(1 / largest);
      norms[c] = largest * column.norm2();
    }
  }
  return norms;
}

std::vector<double> relativeResiduals(const Operator& A, const MultiVector& x, const MultiVector& b) {
  MultiVector residual(b, Teuchos::Copy);
  A.apply(x, residual, Teuchos::NO_TRANS, -1, 1);
  std::vector<double> norms = normsOf(residual);
  const std::vector<double> scales = normsOf(b);
  for (std::size_t c = 0; c < norms.size(); ++c) {
    norms[c] /= scales[c] > 0 ? scales[c] : 1.0;
  }
  return norms;
}

}  // namespace Loxos::Tools
