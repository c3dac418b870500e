#pragma once

#include <Teuchos_ParameterList.hpp>

#include "parameters/Settings.hpp"

namespace Loxos::Details {

constexpr const char* smootherSublist = "smoother: params";

/// The preset that the list names, overridden by its other entries. Throws Loxos::Error for a bad entry.
Settings readSettings(const Teuchos::ParameterList& list);

/// Every parameter with its meaning, and the value that it takes under `list`.
Teuchos::ParameterList completeParameters(const Teuchos::ParameterList& list);

}  // namespace Loxos::Details
