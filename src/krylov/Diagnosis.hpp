#pragma once

#include <string>

#include "krylov/Criterion.hpp"
#include "krylov/KrylovMethod.hpp"

namespace Loxos::Details {

/// How the solve for one right-hand side ended without converging.
struct FailedSolve {
  Accuracy best;  ///< with its level of rounding, also where it meets the tolerance
  enum class End { IterationLimit, Monitor, Stagnation } end;
  KrylovMethod::State state;  ///< of the last run, if that stagnated
  bool usedCG;
  int mostIterations;
};

/// The cause, and what the user can do about it.
std::string causeOf(const FailedSolve& failure, const Criterion& criterion, const LinearSystem& system);

}  // namespace Loxos::Details
