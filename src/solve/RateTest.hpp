#pragma once

#include "solve/Cycle.hpp"

namespace Loxos::Details {

struct RateTest {
  double rate;                ///< of the last cycle, in the energy norm
  Array<double> slowError;  ///< what the cycles left
};

/// Runs the cycle on Ax = 0 from `start`, a vector of the finest level. Collective.
RateTest testCycle(Cycle& cycle, Communicator& comm, const Array<double>& start, int numCycles);

}  // namespace Loxos::Details
