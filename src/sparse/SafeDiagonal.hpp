#pragma once

#include "base/Execution.hpp"

namespace Loxos::Details {

/// The diagonal for a row whose couplings to other chunks and ranks sum to `frozenWeight`.
/// Anything above (1 + frozenWeight) / 2 makes Gauss-Seidel converge on any partition.
inline double safeDiagonal(double frozenWeight) {
  return max(1.0, (1 + frozenWeight) * (2.0 / 3.0));
}

}  // namespace Loxos::Details
