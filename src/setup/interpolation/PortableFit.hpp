#pragma once

#include "setup/interpolation/LeastSquares.hpp"

// fitInterpolation() by the portable kernels.
namespace Loxos::Details {

SparseRows fitInterpolationOnDevice(const WeightedVectors& samples, const Reach& reach,
                                    const Array<bool>& isCoarse, const InterpolationSettings& settings,
                                    const GivingUp& givingUp);

}  // namespace Loxos::Details
