#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// Collective.
Summary summarize(const Hierarchy& hierarchy, SetupContext& context);

}  // namespace Loxos::Details
