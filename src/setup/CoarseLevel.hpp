#pragma once

#include "setup/Level.hpp"

// All of these are collective.
namespace Loxos::Details {

/// Entry by entry; 0 where the denominator is.
Array<double> quotient(const Array<double>& numerator, const Array<double>& denominator);

/// The level P^T A P, scaled to a unit diagonal. Scales the columns of fine.P to match, and sets fine.R.
Level galerkinLevel(Level& fine);

/// The values at the coarse points, in the coarse level's scaling and of about unit size.
VectorBlock injectVectors(const Level& fine, const VectorBlock& vectors, const Level& coarse);

/// Lets a level that has just been formed take over the coarse points and the interpolation of `old`,
/// which was built for other values of the same matrix.
void inheritInterpolation(const Level& old, const Level& oldCoarse, Level& level);

/// old.smooth in the scaling of `level`.
Array<float> inheritedSmoothVector(const Level& old, const Level& level);

}  // namespace Loxos::Details
