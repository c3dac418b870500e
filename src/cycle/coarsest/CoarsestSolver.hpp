#pragma once

#include <memory>

#include "cycle/Settings.hpp"
#include "cycle/storage/Operators.hpp"
#include "hierarchy/Level.hpp"

namespace Loxos::Details {

/// Solves the last level exactly, also if it is singular.
class CoarsestSolver {
 public:
  virtual ~CoarsestSolver() = default;

  virtual void solve(const SweepOrder& order, Vectors b, Vectors x) = 0;
  /// The memory traffic of a solve on this rank.
  virtual double bytes() const = 0;
  /// The least energy for each unit of mass that this rank met; next to zero if the level is singular.
  virtual double leastEnergy() const = 0;
  /// True if even the ranks that hold none of the level must call solve().
  virtual bool needsAllRanks() const { return false; }
};

/// The solver that suits the last level, or null if that is only to be smoothed. Throws NegativeEnergy on all
/// ranks if the level is indefinite.
std::unique_ptr<CoarsestSolver> coarsestSolverFor(const ScaledMatrix& level,
                                                  const CoarsestSettings& settings);

}  // namespace Loxos::Details
