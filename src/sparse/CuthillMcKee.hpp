#pragma once

#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// The rows of a symmetric pattern in an order that keeps its entries near the diagonal.
std::vector<int> reverseCuthillMcKee(const GrowingRows& A);

}  // namespace Loxos::Details
