#pragma once

#include "base/Precision.hpp"
#include "base/VectorBlock.hpp"
#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// Double if rounding A to single precision would change the energy of the smoothest errors.
/// `solutions` are near A^-1 noise, the smoothest first, and have their ghosts. Collective.
Precision precisionFor(const Matrix& A, const VectorBlock& solutions, const Array<float>& nearNull);

}  // namespace Loxos::Details
