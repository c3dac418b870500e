#pragma once

#include <functional>

#include "base/Vectors.hpp"
#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// A matrix in double precision with its preconditioner M. All operations are collective.
struct LinearSystem {
  Matrix A;  ///< its rows need not be sorted or summed
  /// z = M r
  std::function<void(Vectors r, Vectors z)> precondition;
  /// Takes from a residual the part that no solution can remove. It is empty if no null vector is known.
  std::function<void(Vectors r)> projectOntoRange;
  bool allowsCG = false;
  double sign = 1;  ///< -1 if A and M are negative definite
};

}  // namespace Loxos::Details
