#pragma once

#include "io/Assembly.hpp"

namespace Loxos::Tools {

// Both are collective.

/// A with its rows dealt anew by Scotch, so that few entries join different ranks. The rows keep their ids,
/// and each `rowsInNode` stay together. It is A itself if that would gain little, or if Loxos was built
/// without Scotch. The rows of A must be dealt in order.
Teuchos::RCP<CrsMatrix> partitionedAsGraph(const Teuchos::RCP<CrsMatrix>& A, int rowsInNode);

/// The same vectors under another map of their ids. They may be null.
Teuchos::RCP<MultiVector> movedTo(const Teuchos::RCP<const Map>& map,
                                  const Teuchos::RCP<MultiVector>& vectors);

}  // namespace Loxos::Tools
