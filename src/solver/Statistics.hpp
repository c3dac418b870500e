#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// Collective.
Summary summarize(const Hierarchy& hierarchy, SetupContext& context);

/// The table of levels.
std::string tableOf(const Summary& summary);

}  // namespace Loxos::Details
