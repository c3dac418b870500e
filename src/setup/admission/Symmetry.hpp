#pragma once

#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// (A + A^T) / 2 for a matrix with a unit diagonal, or A itself if the cycle could not tell them apart.
/// Throws Loxos::Error on all ranks if A is clearly not symmetric. Collective.
Matrix symmetricPart(const Matrix& A, const Array<GlobalId>& userIds);

}  // namespace Loxos::Details
