#pragma once

#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// R A P, a row at a time, with no intermediate product stored. A has `numFine` columns and P has
/// `numCoarse`. Every row holds its diagonal, first.
SparseRows tripleProduct(const SparseRows& R, const OverlappedRows& A, const OverlappedRows& P, int numFine,
                         int numCoarse);

}  // namespace Loxos::Details
