#pragma once

#include "parallel/Matrix.hpp"

namespace Loxos::Details {

/// Throws Loxos::Error on all ranks if A, which has a unit diagonal, is clearly not symmetric.
void requireSymmetry(const Matrix& A, const Array<GlobalId>& userIds);

}  // namespace Loxos::Details
