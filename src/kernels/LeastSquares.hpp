#pragma once

#include "kernels/Neighbourhood.hpp"
#include "kernels/Samples.hpp"
#include "parameters/Settings.hpp"

namespace Loxos::Details {

/// Even the exhaustive search keeps only so many of the nearest: its cost grows with their power.
constexpr int mostExhaustiveCandidates = 128;

/// The rows of P, with fine points for columns. A coarse point has a unit row; any other has the best
/// fit from the coarse points within reach, or an empty row if there are none.
SparseRows fitInterpolation(const Samples& samples, const Reach& reach, const Array<bool>& isCoarse,
                            const InterpolationSettings& settings);

}  // namespace Loxos::Details
