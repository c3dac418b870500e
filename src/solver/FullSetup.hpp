#pragma once

#include "solver/Outcome.hpp"

namespace Loxos::Details {

/// Builds the levels from the matrix alone, and bootstraps for as long as the settings ask.
/// Throws Loxos::Error on all ranks for a matrix that is refused or a cycle that diverges. Collective.
Outcome setUpAfresh(Job& job);

}  // namespace Loxos::Details
