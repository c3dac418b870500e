#pragma once

#include "cycle/RateTest.hpp"
#include "cycle/coarsest/SparseFactorization.hpp"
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
  double rate = -1;  ///< this and the next are -1 if they were not measured
  double predictedIterations = -1;
  std::shared_ptr<SparseFactorization>
      factorization;  ///< of the last level, if it is too large for the small solver
  double factorEntries = 0;
  std::string advice;  ///< why a poor outlook was left as it is

  /// Whether the levels are.
  bool isSymmetric() const { return inverse->cycle().isMatrixSymmetric(); }
};

// Both are collective.

/// P of level l: exact if it is kept for reuse, and otherwise read back from the cycle.
Matrix interpolationOf(const Outcome& outcome, std::size_t l);

enum class Look { Brief, UntilClear };

/// An outcome, and how it fared.
struct Candidate {
  Outcome outcome;
  RateTest test;
};

/// Each `trial` has a right-hand side of its own.
RateTest testOutcome(const Outcome& outcome, const Job& job, Look look = Look::UntilClear, int trial = 0);

}  // namespace Loxos::Details
