#pragma once

#include "setup/reuse/KeptSetup.hpp"

// Carrying an interpolation over to other values of the same matrix. All of these are collective.
namespace Loxos::Details {

/// Gives P of level l, between the scaled unknowns of the old levels. It is not changed.
using InterpolationSource = std::function<Matrix(std::size_t)>;

/// One pass down that keeps the coarse points and the interpolation of the old levels, and scales each level
/// anew.
void descendWithInterpolation(ScaledMatrix finest, const std::vector<LevelOutline>& old,
                              const InterpolationSource& oldP, TrafficByLevel& traffic,
                              const LevelSink& finished);

/// Sets the rows of the coarse points to their exact values, after P has been through single precision.
void restoreUnitRows(const LevelOutline& fine, const LevelOutline& coarse, const Matrix& P);

/// True if the interpolation was kept, and for a finest level with this pattern.
bool hasKeptPattern(const KeptSetup& old, const Matrix& A);

/// Brings the finest level to a multiple of the old scaling, in which the old levels or the old factor serve
/// as they are, and returns that multiple. If the diagonal has changed too unevenly, it does nothing.
std::optional<double> rescaleLike(const KeptSetup& old, ScaledMatrix& finest, ScalingAndElimination& frame);

/// One pass down in which nothing changes but the values of each level's matrix. rescaleLike() must have run.
void descendWithNewValues(ScaledMatrix finest, const KeptSetup& old, double multiple, TrafficByLevel& traffic,
                          const LevelSink& finished);

/// Adds the next level to what a change of values alone needs.
void keepInterpolationOf(const Level& level, std::optional<KeptInterpolation>& kept);

}  // namespace Loxos::Details
