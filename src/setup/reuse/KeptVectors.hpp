#pragma once

#include "setup/Coarsen.hpp"
#include "setup/reuse/KeptSetup.hpp"

// Fitting the interpolation again, from what an earlier setup found.
namespace Loxos::Details {

/// A copy in the scaling of `finest`. Collective.
TestVectors vectorsInScalingOf(const ScaledMatrix& finest, const KeptVectors& kept);

/// The same method with the coarse points of the old levels, which must outlive it. Below those it chooses
/// its own.
Method withCoarsePointsOf(const std::vector<LevelOutline>& old, Method method);

}  // namespace Loxos::Details
