#pragma once

#include <Teuchos_ParameterList.hpp>

#include "solver/parameters/Parameters.hpp"

namespace Loxos::Details {

/// It does not even mark the entries as used.
Assignments assignmentsIn(const Teuchos::ParameterList& list);

/// Every parameter with its meaning, and the value that it takes under `list`. Throws Loxos::Error for a bad
/// entry.
Teuchos::ParameterList completeParameters(const Teuchos::ParameterList& list);

}  // namespace Loxos::Details
