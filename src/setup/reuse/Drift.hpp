#pragma once

#include "hierarchy/Level.hpp"
#include "setup/reuse/Settings.hpp"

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

/// The last full setup, which a reuse is measured against.
struct Baseline {
  double iterations = 0;         ///< as predicted
  std::optional<Sketch> sketch;  ///< of its matrix
};

Sketch sketchOf(const Matrix& A);

/// Collective.
Drift driftBetween(const Partition& partition, const Sketch& before, const Sketch& after);

/// Without the iterations, and with a sketch only if reuse is asked for.
Baseline baselineFor(const ScaledMatrix& finest, const ReuseSettings& settings);

/// The most that a reuse may predict.
double allowedIterations(const Baseline& baseline, const Drift& drift, std::size_t numLevels,
                         const ReuseSettings& settings);

}  // namespace Loxos::Details
