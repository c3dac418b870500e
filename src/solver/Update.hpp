#pragma once

#include "solver/Outcome.hpp"

namespace Loxos::Details {

/// Builds on what the settings say to keep of `previous`, which is for the same rows. Returns nothing if that
/// would be too slow. `previous` must not be applied afterwards, but can be offered again if this throws.
/// Collective.
std::optional<Outcome> update(Outcome& previous, Job& job);

}  // namespace Loxos::Details
