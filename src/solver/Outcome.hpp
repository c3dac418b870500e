#pragma once

#include "cycle/RateTest.hpp"
#include "setup/reuse/KeptSetup.hpp"
#include "solver/Job.hpp"

namespace Loxos::Details {

/// What a setup yields.
struct Outcome {
  std::unique_ptr<Inverse> inverse;
  KeptSetup kept;
  std::uint64_t fingerprint = 0;  ///< of the user's matrix
  bool isReused = false;
  bool hasRelaxedKeptVectors = false;  ///< further, without keeping the result
  int bootstrapCycles = 0;
  double rate = -1;  ///< -1 if it was not measured
};

// Both are collective.

/// P of level l: exact if it is kept for reuse, and otherwise read back from the cycle.
Matrix interpolationOf(const Outcome& outcome, std::size_t l);

RateTest testOutcome(const Outcome& outcome, const Job& job);

}  // namespace Loxos::Details
