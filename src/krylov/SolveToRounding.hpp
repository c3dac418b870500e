#pragma once

#include "krylov/KrylovMethod.hpp"

namespace Loxos::Details {

/// A^-1 r, as accurately as a factorisation in double precision would give it. The matrix must have a
/// diagonal of about one, and the preconditioner must be a good one. Collective.
VectorSpace::Vector solveToRounding(const KrylovStart& start);

}  // namespace Loxos::Details
