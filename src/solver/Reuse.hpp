#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// Builds on the interpolation or the analysis of `previous`, which is for the same rows. Returns nothing if
/// that fails or would be too slow. `previous` must not be applied afterwards, but can be offered again.
/// Collective.
std::optional<Hierarchy> reuse(Hierarchy& previous, SetupContext& context);

}  // namespace Loxos::Details
