#pragma once

#include "setup/classical/Couplings.hpp"

namespace Loxos::Details {

/// Each fine point i solves its own equation. A strong neighbour that is fine too is first replaced by its
/// average over i and over the coarse points that it depends on. This is a variant of what hypre calls
/// extended+i interpolation. Collective.
Interpolation extendedInterpolation(const ScaledMatrix& level, const StrongCouplings& couplings,
                                    const Splitting& splitting, int caliber);

}  // namespace Loxos::Details
