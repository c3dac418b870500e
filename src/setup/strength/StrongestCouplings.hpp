#pragma once

#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// The graph of A without the diagonal and without the `excluded` points. If `kept` is positive, a row
/// keeps only its `kept` largest -a_ij nearNull_j / nearNull_i, and a few that nearly tie with them.
SparseRows strongestCouplings(const SparseRows& A, const Array<float>& nearNull, const Array<bool>& excluded,
                              int kept);

constexpr int mostKeptCouplings = 32;

}  // namespace Loxos::Details
