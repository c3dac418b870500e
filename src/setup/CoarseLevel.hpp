#pragma once

#include "setup/Level.hpp"

// All of these are collective.
namespace Loxos::Details {

/// The level P^T A P, scaled to a unit diagonal. Scales the columns of fine.P to match, and sets fine.R.
Level galerkinLevel(Level& fine);

/// R A P in the scaling that `coarse` already has, so its diagonal is not one.
Matrix galerkinOperator(const Level& fine, const Level& coarse);

/// The values at the coarse points, on the ranks that own these on the next level.
Array<double> atCoarsePoints(const Splitting& splitting, const Array<double>& values);

/// The same for a block of vectors.
VectorBlock injectVectors(const Level& fine, const VectorBlock& vectors);

/// Brings injected vectors to the coarse level's scaling and to about unit size, in place.
VectorBlock inCoarseScaling(const Level& fine, const Level& coarse, const VectorBlock& injected);

}  // namespace Loxos::Details
