#pragma once

#include "solver/Outcome.hpp"

namespace Loxos::Details {

// The levels are freed as the cycle takes them in, so these form them again from the user's matrix. They
// throw Loxos::Error if that has changed since the setup. All are collective.

Levels formLevels(const Outcome& outcome, Job& job);

/// For a caller that has just admitted the matrix.
Levels formLevels(const ScaledMatrix& finest, const Outcome& outcome, Job& job);

/// The finest level's relaxed vectors, in the scaling of `finest`.
TestVectors testVectorsOn(const ScaledMatrix& finest, const Outcome& outcome, const Job& job);

/// Copies of what a setup built, in the user's units.
class Inspection {
 public:
  Inspection(const Outcome& outcome, Job& job) : outcome_(outcome), job_(job) {}

  const std::vector<LevelOutline>& outlines() const { return outcome_.kept.levels; }
  Matrix levelMatrix(std::size_t l);
  Matrix interpolation(std::size_t l) const;
  /// The relaxed ones, then any eigenvectors.
  std::vector<Array<double>> testVectors() const;
  /// Ascending: those of the bootstrap, or if none has run, those of one pass up the levels.
  std::vector<double> eigenvalues();

 private:
  const Levels& levels();

  const Outcome& outcome_;
  Job& job_;
  Levels levels_;  ///< formed on the first request
};

}  // namespace Loxos::Details
