#pragma once

#include "solver/Outcome.hpp"

namespace Loxos::Details {

/// For levels with a poor outlook: factorises or runs rich bootstrap cycles, the cheaper first, until the
/// outlook is good. If it stays poor, the outcome's advice says why. Returns the bootstrap cycles run.
/// Collective.
int remedyPoorOutlook(Candidate& best, Job& job);

}  // namespace Loxos::Details
