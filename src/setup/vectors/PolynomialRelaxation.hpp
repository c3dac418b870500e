#pragma once

#include "base/Polynomial.hpp"
#include "base/VectorBlock.hpp"
#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// Multiplies `vectors` by a polynomial in D^-1 A, where `inverseNorms` holds the reciprocal sums of the
/// rows' magnitudes. `spare` has the same shape, and the two may change places. Collective.
void relaxByPolynomial(const Matrix& A, const Array<float>& inverseNorms, int degree, VectorBlock& vectors,
                       VectorBlock& spare);

/// Relaxes by the polynomial with the portable kernels, which copy the vectors to the device and back.
void relaxByPolynomialOnDevice(const Matrix& A, const Array<float>& inverseNorms, int degree,
                               bool mpiReadsDevice, VectorBlock& vectors);

}  // namespace Loxos::Details
