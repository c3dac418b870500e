#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// Builds a preconditioner from the matrix alone, by the cheapest strategy that the test finds good. Throws
/// Loxos::Error on all ranks if none is left. Collective.
Hierarchy climbLadder(SetupContext& context);

}  // namespace Loxos::Details
