#pragma once

#include "distributed/Matrix.hpp"
#include "setup/reuse/Settings.hpp"

namespace Loxos::Details {

/// The last full setup, which a reuse is measured against.
struct Baseline {
  double iterations = 0;        ///< as predicted
  Array<double> sketch;         ///< of its matrix
  int reuses = 0;               ///< since then
  double reusedIterations = 0;  ///< the sum of their predictions
};

/// A number for each of a sample of the rows of a matrix with a unit diagonal, which tell later how far it
/// has moved: the response of the entries off the diagonal to a fixed random vector.
Array<double> sketchOf(const Matrix& A);

/// About the Frobenius norm of the change off the diagonal, over that of the entries. Collective.
double driftBetween(Communicator& comm, const Array<double>& before, const Array<double>& after);

/// True if the old levels would have to improve on the new matrix to be kept, so that trying them is in vain.
bool hasDriftedTooFar(double drift, const ReuseSettings& settings);

/// The most iterations that reused levels may predict.
double allowedIterations(const Baseline& baseline, double drift, std::size_t numLevels,
                         const ReuseSettings& settings);

/// The most iterations that reused levels may predict if a full setup costs as much as `setupIterations`, so
/// that slower solves are worth bearing.
double iterationsWorthBearing(const Baseline& baseline, double setupIterations);

}  // namespace Loxos::Details
