#pragma once

#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {

/// Heat conduction along closed field lines in Guenter's symmetric differences, with gradients at the cell
/// corners. Floating, it has no boundary condition.
Rows closedFieldLines(int side, double ratio, bool isFloating = false, MPI_Comm comm = MPI_COMM_WORLD);

/// How strongly the point (x, y) is coupled to its neighbour (x + dx, y + dy), which may lie on the boundary.
using Coupling = std::function<double(long long x, long long y, int dx, int dy)>;

/// Five points in each row, whose diagonal is the sum of the couplings.
Rows fivePoints(long long side, const Coupling& coupling);

/// Squares of sand in shale of this conductivity. They do not touch the boundary.
Rows sandLenses(long long side, double shale);

/// Couplings whose logarithms are uniform from `weakest` to 1.
Rows randomWeights(long long side, double weakest);

/// Conduction of `ratio` along x and 1 along y, with an upwind flow along y at this cell Peclet number.
Rows flowAcrossTheField(long long side, double ratio, double peclet);

/// Plane stress on `length` by `width` bilinear squares, clamped at one end or not at all.
Rows elasticStrip(long long length, long long width, bool isClamped);

/// A with each row multiplied by factor(id).
Rows withRowsScaled(Rows A, const std::function<double(long long)>& factor);

/// The same, with each column multiplied too.
Rows withUnknownsScaled(Rows A, const std::function<double(long long)>& factor);

}  // namespace Loxos::Testing
