#pragma once

#include "solve/Cycle.hpp"

namespace Loxos::Details {

struct RateTest {
  double rate;              ///< the last correction over the one before, in the energy norm
  Array<double> slowError;  ///< the last correction
};

/// Runs the cycle as a solver for the finest level. With a random b the error is smooth from the start,
/// so that slow components show within a few cycles. It stops at a rate below `clearlyFast`. Collective.
RateTest testCycle(Cycle& cycle, Communicator& comm, const Array<double>& b, int numCycles,
                   double clearlyFast);

}  // namespace Loxos::Details
