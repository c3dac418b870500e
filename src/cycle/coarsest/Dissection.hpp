#pragma once

#include <vector>

#include "distributed/Matrix.hpp"

namespace Loxos::Details {

#ifdef LOXOS_HAVE_METIS
constexpr bool hasMetis = true;
#else
constexpr bool hasMetis = false;
#endif

/// On the first rank, the place of each row in METIS's nested dissection, counted from 1. The ranks must own
/// their rows in order. It exists only if hasMetis. Collective; throws SetupFailure.
std::vector<int> dissectByMetis(const Matrix& A);

}  // namespace Loxos::Details
