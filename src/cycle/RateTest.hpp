#pragma once

#include "cycle/Inverse.hpp"

namespace Loxos::Details {

struct RateTestPlan {
  int cycles;           ///< after which the rate is taken
  double clearlyFast;   ///< a rate below this is taken at once
  bool looksFurther;    ///< goes on until the outlook is clear
  int leastCycles = 0;  ///< before a low prediction counts as clear
};

struct RateTest {
  double rate = 0;                 ///< the last correction over the one before, in the energy norm
  double earlyIterations = 0;      ///< of CG to 1e-8, by what the spectrum had shown when the rate was taken
  bool hasNegativeEnergy = false;  ///< a correction had, by then
  Array<double> slowError;         ///< the correction at that time
  double iterations = 0;           ///< the same by all cycles
  double leastEigenvalue = 1;      ///< of the preconditioned matrix, from above

  bool diverges() const { return hasNegativeEnergy || !(rate <= CycleTuning::divergentRate); }
};

/// testCycle multiplies by the matrix in single precision, and so would find fault with an exact inverse.
inline RateTest testOfExactInverse() {
  return {0, 1, false, {}, 1, 1};
}

/// Runs the cycle as a solver for the finest level. With a random b the error is smooth from the start. The
/// rate of a few cycles does not show slow components, but the Ritz values that the same cycles yield do.
/// Collective.
RateTest testCycle(Inverse& inverse, const Array<double>& b, const RateTestPlan& plan);

}  // namespace Loxos::Details
