#pragma once

#include "setup/strength/Strength.hpp"

// Entries are weighed in the units of the unscaled unknowns, in which smooth error is nearly constant. Both
// functions are collective.
namespace Loxos::Details {

/// True if no coupling is positive and no row sum is negative, up to this share of the diagonal.
bool isDominantMMatrix(const ScaledMatrix& level, double tolerance);

/// A level's equations, with all couplings that are not strong added to the diagonal.
struct StrongCouplings {
  SearchGraph graph;      ///< with the values -a_ij / a_ii, for walks of two steps
  Array<double> rowSums;  ///< over a_ii, and cut to [0, 1]
};

/// Ruge and Stueben's strength: -a_ij is a fair share of the largest in its row, and among the `most`
/// largest.
StrongCouplings strongCouplings(const ScaledMatrix& level, int most);

}  // namespace Loxos::Details
