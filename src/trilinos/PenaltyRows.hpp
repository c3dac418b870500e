#pragma once

#include "trilinos/ColumnSpace.hpp"

// Boundary values that are imposed by a huge diagonal make up all of the norm of b, and a residual that is
// small beside it says nothing of the other rows. So they are moved from b into the solution.
namespace Loxos::Details {

/// Collective.
bool mayHavePenaltyRows(ColumnAlgebra& algebra);

/// Changes b and the guess x into those of a system without values in penalty rows. Returns what must be
/// added to its solution. Collective.
ColumnSpace::Vector liftPenaltyRows(const ColumnSpace& space, const ColumnSpace::Vector& b,
                                    const ColumnSpace::Vector& x);

}  // namespace Loxos::Details
