#pragma once

#include "krylov/SlowModes.hpp"
#include "solver/Hierarchy.hpp"

// All of these are collective.
namespace Loxos::Details {

/// P of level l: exact if it is kept for reuse, and otherwise read back from the cycle.
Matrix interpolationOf(const Hierarchy& hierarchy, std::size_t l);

/// The levels are freed as the cycle takes them in, so this forms them again.
Levels formLevels(const ScaledMatrix& finest, const Hierarchy& hierarchy, SetupContext& context);

/// Copies of what a setup built, in the user's units. What needs the user's matrix throws Loxos::Error if
/// that has changed since the setup.
class Inspection {
 public:
  Inspection(const Hierarchy& hierarchy, SetupContext& context) : hierarchy_(hierarchy), context_(context) {}

  const std::vector<LevelOutline>& outlines() const { return hierarchy_.kept.levels; }
  Matrix levelMatrix(std::size_t l);
  Matrix interpolation(std::size_t l) const;
  /// The finest level's relaxed test vectors, and then any eigenvectors.
  std::vector<Array<double>> testVectors() const;
  /// Ascending: those of the bootstrap, or if none has run, those of one pass up the levels.
  std::vector<double> eigenvalues();
  /// The errors that the cycle reduces least, for the matrix as it is now.
  std::vector<SlowMode> slowModes(int count) const;

 private:
  ScaledMatrix unchangedFinestLevel() const;
  const Levels& levels();

  const Hierarchy& hierarchy_;
  SetupContext& context_;
  Levels levels_;  ///< formed on the first request
};

}  // namespace Loxos::Details
