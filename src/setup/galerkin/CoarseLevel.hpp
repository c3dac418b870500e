#pragma once

#include "hierarchy/Level.hpp"

// All of these are collective.
namespace Loxos::Details {

/// The level P^T A P, scaled to a unit diagonal. Scales the columns of P to match.
ScaledMatrix galerkinLevel(const ScaledMatrix& fine, const Interpolation& interpolation);

/// R A P in a scaling that the coarse level already has, so its diagonal is not one.
ScaledMatrix galerkinLevelInScaling(const Matrix& R, const ScaledMatrix& fine, const Matrix& P,
                                    const Array<double>& scale, const Array<double>& mass);

/// The values at the coarse points, on the ranks that own these on the next level.
Array<double> atCoarsePoints(const Splitting& splitting, const Array<double>& values);

}  // namespace Loxos::Details
