#pragma once

#include "setup/interpolation/Settings.hpp"
#include "setup/strength/Neighbourhood.hpp"
#include "setup/vectors/WeightedVectors.hpp"

namespace Loxos::Details {

/// A row whose functional is above `misfit` times its squared residuals gets a unit row, like a coarse point,
/// and is marked.
struct GivingUp {
  double misfit = 0;  ///< 0 for no row
  Array<bool> marks;
};

/// The rows of P, with fine points for columns. A coarse point has a unit row; any other has the best
/// fit from the coarse points within reach, or an empty row if there are none.
SparseRows fitInterpolation(const WeightedVectors& samples, const Reach& reach, const Array<bool>& isCoarse,
                            const InterpolationSettings& settings, const GivingUp& givingUp = {});

/// The misfits that fitInterpolation() would leave in a few fine rows: the functional over the row's squared
/// residuals.
std::vector<double> trialMisfits(const WeightedVectors& samples, const Reach& reach,
                                 const Array<bool>& isCoarse, const InterpolationSettings& settings,
                                 const Array<int>& rows);

}  // namespace Loxos::Details
