#pragma once

#include "cycle/Inverse.hpp"

namespace Loxos::Details {

struct RateTest {
  double rate;              ///< the last correction over the one before, in the energy norm
  double iterations;        ///< of CG to 1e-8, by the part of the spectrum that has shown itself
  bool hasNegativeEnergy;   ///< a correction had
  Array<double> slowError;  ///< the last correction

  bool diverges() const { return hasNegativeEnergy || !(rate <= CycleTuning::divergentRate); }
};

/// Runs the cycle as a solver for the finest level. With a random b the error is smooth from the start,
/// so that slow components show within a few cycles. It stops at a rate below `clearlyFast`. Collective.
RateTest testCycle(Inverse& inverse, const Array<double>& b, int numCycles, double clearlyFast);

}  // namespace Loxos::Details
