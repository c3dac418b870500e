#pragma once

#include "setup/interpolation/GreedyInterpolation.hpp"
#include "setup/interpolation/LeastSquares.hpp"

// fitInterpolation() and fitGreedily() by the portable kernels.
namespace Loxos::Details {

SparseRows fitInterpolationOnDevice(const Samples& samples, const Reach& reach, const Array<bool>& isCoarse,
                                    const InterpolationSettings& settings, const GivingUp& givingUp);

GreedyRows fitGreedilyOnDevice(const Samples& samples, const Reach& reach, const Array<bool>& isCoarse,
                               const Array<int>& fittedRows, const InterpolationSettings& settings);

}  // namespace Loxos::Details
