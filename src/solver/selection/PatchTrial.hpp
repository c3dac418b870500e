#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// Builds and tests plain levels for a small patch of a large matrix, and asks `question` of them. That can
/// spare a setup that would be in vain. The answer is false if the matrix has no patch or the trial fails.
/// Collective.
bool holdsOnPatch(SetupContext& context,
                  const std::function<bool(const Hierarchy& plain, SetupContext& patch)>& question);

/// Collective.
bool arePlainLevelsPoorOnPatch(SetupContext& context);

}  // namespace Loxos::Details
