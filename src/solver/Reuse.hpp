#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// Builds on the interpolation or the analysis of `previous`, which is for the same rows. The result is
/// marked as reused if it is good enough. Otherwise there is none, unless it can help a rich setup.
/// `previous` must not be applied afterwards, but can be offered again. Collective.
std::optional<Hierarchy> reuse(Hierarchy& previous, SetupContext& context);

}  // namespace Loxos::Details
