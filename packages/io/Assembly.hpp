#pragma once

#include <functional>

#include "support/Types.hpp"

namespace Loxos::Tools {

/// The entries of one row, by global column. Repeated columns are summed.
using RowEntries = std::vector<std::pair<long long, double>>;

/// Asks for each owned row, by global id. Collective.
Teuchos::RCP<CrsMatrix> assembleMatrix(const Teuchos::RCP<const Map>& rowMap,
                                       const Teuchos::RCP<const Map>& domainMap,
                                       const std::function<void(long long, RowEntries&)>& fillRow);

/// An owned row, by local index.
RowEntries rowOf(const CrsMatrix& A, int row);

/// Entries uniform in [-1, 1] that depend only on the seed, the column and the id less the index base.
Teuchos::RCP<MultiVector> randomVectors(const Teuchos::RCP<const Map>& map, int count, int seed);

/// ||b - A x|| / ||b|| for each column, or ||A x|| where b is zero.
std::vector<double> relativeResiduals(const Operator& A, const MultiVector& x, const MultiVector& b);

/// Right at any magnitude.
std::vector<double> normsOf(const MultiVector& vectors);

}  // namespace Loxos::Tools
