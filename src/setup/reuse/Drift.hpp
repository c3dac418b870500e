#pragma once

#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// Two numbers for each row of a matrix with a unit diagonal, which tell later how far it has moved.
struct Sketch {
  Array<float> couplings;  ///< the sum of the magnitudes off the diagonal
  Array<float> response;   ///< of those entries to a fixed random vector
};

struct Drift {
  double distance = 0;  ///< about the Frobenius norm of the change off the diagonal, over that of the entries
  bool hasFreedRows = false;  ///< rows that were all but decoupled no longer are
};

Sketch sketchOf(const Matrix& A);

/// Collective.
Drift driftBetween(const Partition& partition, const Sketch& before, const Sketch& after);

}  // namespace Loxos::Details
