#pragma once

#include <functional>

#include "cycle/Inverse.hpp"

namespace Loxos::Details {

/// Takes conjugate gradient steps on A X = B for blockWidth columns at once, each with its own coefficients,
/// and with the cycle as the preconditioner. B and X hold blockWidth numbers for each row of the finest
/// level. Collective.
void improveByCG(Inverse& inverse, const Array<double>& B, const Array<double>& X, int steps);

}  // namespace Loxos::Details
