#pragma once

#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// Signs s such that s_i a_ij s_j is negative along a spanning forest of the largest couplings, as it is
/// for smooth error in a diffusion problem. Runs on one thread, and only for matrices that need it.
/// Collective.
Array<double> signsOfSmoothError(const Matrix& A);

}  // namespace Loxos::Details
