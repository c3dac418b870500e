#pragma once

#include <string>

#include "Loxos_Summary.hpp"

namespace Loxos::Details {

/// The table of levels.
std::string tableOf(const Summary& summary);

}  // namespace Loxos::Details
