#pragma once

#include "solver/Outcome.hpp"

namespace Loxos::Details {

/// Collective.
Summary summarize(const Outcome& outcome, Job& job);

}  // namespace Loxos::Details
