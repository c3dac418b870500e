#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// The one test of whatever was built: the Krylov method on the user's matrix, towards a known solution.
/// It sets the prediction, and projects out the null vectors that it finds. It ends early if `isTooSlow`,
/// which may be empty, says so of the iterations. Throws SetupFailure if the method breaks down. Collective.
void testHierarchy(Hierarchy& hierarchy, SetupContext& context, const std::function<bool(double)>& isTooSlow,
                   int mostSteps = defaultRestart);

/// The same test once more after the setup, for so many steps. It changes nothing. Collective.
Prediction testAtLength(Hierarchy& hierarchy, SetupContext& context, int mostSteps);

}  // namespace Loxos::Details
