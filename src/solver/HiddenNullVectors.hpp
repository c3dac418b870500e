#pragma once

#include "solver/Outcome.hpp"

namespace Loxos::Details {

/// While the test shows an eigenvalue of zero, or the factorisation a null pivot, finds the null vector
/// behind it, projects it out, and tests again. That covers null vectors that are neither the constant nor
/// the user's. Collective.
void projectOutHiddenNullVectors(Outcome& outcome, RateTest& test, const Job& job, bool hasRoughAnchor);

}  // namespace Loxos::Details
