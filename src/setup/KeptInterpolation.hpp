#pragma once

#include "setup/Level.hpp"

// Carrying an interpolation over to other values of the same matrix. All of these are collective.
namespace Loxos::Details {

/// Lets a level that has just been formed take over the coarse points and the interpolation of `old`.
void inheritInterpolation(const Level& old, const Level& oldCoarse, Level& level);

/// old.smooth in the scaling of `level`.
Array<float> inheritedSmoothVector(const Level& old, const Level& level);

/// Sets the rows of the coarse points to their exact values, after P has been through single precision.
void restoreUnitRows(const Level& fine, const Level& coarse, const Matrix& P);

/// level.scale_i byRow_i = old.scale_i overall
struct Rescaling {
  double overall;
  Array<double> byRow;  ///< near 1
};

/// What takes `level` to a multiple of the scaling of `old`, in which all levels below `old` serve as they
/// are. There is none if the patterns differ or the diagonal has changed too unevenly.
std::optional<Rescaling> rescalingTo(const Level& old, const Level& level);

}  // namespace Loxos::Details
