#pragma once

#include <set>

#include "solver/parameters/Settings.hpp"

namespace Loxos::Details {

using GivenNames = std::set<std::string>;

/// Sets all that is not a parameter but follows from them. A default may adapt, and a given value never does.
void deriveSettings(Settings& settings, const GivenNames& given);

}  // namespace Loxos::Details
