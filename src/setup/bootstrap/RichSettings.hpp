#pragma once

#include "setup/Settings.hpp"

namespace Loxos::Details {

/// How levels are fitted to vectors near A^-1 noise. These are not relaxed again, and one stage of compatible
/// relaxation is enough, since the fit itself asks for the points that it lacks.
SetupSettings richSettings(SetupSettings settings);

}  // namespace Loxos::Details
