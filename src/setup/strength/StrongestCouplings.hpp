#pragma once

#include "setup/strength/Settings.hpp"
#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// The graph of A without the diagonal and without the `excluded` points. If the settings limit the
/// couplings, a row keeps only its largest -a_ij nearNull_j / nearNull_i, and a few that nearly tie with
/// them.
SparseRows strongestCouplings(const SparseRows& A, const Array<float>& nearNull, const Array<bool>& excluded,
                              const StrengthSettings& settings);

constexpr int mostKeptCouplings = 32;

}  // namespace Loxos::Details
