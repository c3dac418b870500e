#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// Builds a preconditioner from the matrix alone, by the cheapest strategy that the test finds good. Throws
/// Loxos::Error on all ranks if none is left. `aged` may hold rich levels of an earlier matrix, with
/// this one's values. Collective.
Hierarchy chooseHierarchy(SetupContext& context, std::optional<Hierarchy> aged = std::nullopt);

}  // namespace Loxos::Details
