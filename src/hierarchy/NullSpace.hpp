#pragma once

#include "distributed/Parts.hpp"

namespace Loxos::Details {

/// The null vectors of the user's matrix, in the user's unknowns. Each lives on one floating part.
struct NullSpace {
  Parts parts;
  /// Each holds one vector for every part, or zeros where a part has fewer. They are orthonormal on each
  /// part.
  std::vector<Array<double>> basis;
  long long dimension = 0;    ///< over all ranks
  bool isTwoSided = true;     ///< the finest level's transpose has the same null vectors
  bool isIncomplete = false;  ///< there are more than it pays to find
  double rounding = 0;  ///< the relative error of the matrix's values that explains what A leaves of them
};

}  // namespace Loxos::Details
