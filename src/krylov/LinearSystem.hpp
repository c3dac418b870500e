#pragma once

#include <functional>

#include "distributed/PlacedMatrix.hpp"

namespace Loxos::Details {

/// Takes from a residual, in place, the part that no solution can remove. Collective.
using Projection = std::function<void(Vectors r)>;

/// A matrix in double precision with its preconditioner M. All operations are collective.
struct LinearSystem {
  PlacedMatrix A;  ///< all vectors lie where it does
  /// z = M r
  std::function<void(Vectors r, Vectors z)> precondition;
  /// Makes the projection that changes the norm of weights r least. It is empty if the range of A is not
  /// known to lack anything.
  std::function<Projection(Vectors weights)> rangeProjection;
  bool allowsCG = false;
  double sign = 1;  ///< -1 if A and M are negative definite
  /// The relative rounding error of the values within which A annihilates its known null vectors, or zero
  /// if it has none.
  double roundingOfNullVectors = 0;

  /// rangeProjection(weights), or else an empty one.
  Projection projectionUnder(Vectors weights) const {
    return rangeProjection ? rangeProjection(weights) : Projection();
  }
};

/// What the setup's test has shown of the preconditioned matrix.
struct Conditioning {
  double leastEigenvalue = 1;
  /// The error that the test could not remove, since rounding hid its residual. No solve can be surer.
  double leastError = 0;
  /// If the test has not settled, this finishes it. A solve calls it before it claims to have converged.
  std::function<Conditioning()> confirm{};
};

}  // namespace Loxos::Details
