#pragma once

#include "setup/vectors/TestVectors.hpp"

namespace Loxos::Details {

/// The vectors at the coarse points, on the ranks that own these on the next level. Collective.
TestVectors injectVectors(const Matrix& A, const Splitting& splitting, const TestVectors& vectors);

/// Multiplies row i by factors(i), and brings each vector to about unit size, in place. Collective.
void rescaleVectors(const Partition& partition, const TestVectors& vectors, const Array<double>& factors);

}  // namespace Loxos::Details
