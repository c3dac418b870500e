#pragma once

#include "solver/parameters/Settings.hpp"

namespace Loxos::Details {

enum class Preset { Default, Paper, PaperTwoGrid };

Settings settingsOf(Preset preset);

}  // namespace Loxos::Details
