#pragma once

#include <cmath>

#include "gallery/Discretizations.hpp"

namespace Loxos::Tools {

/// The axisymmetric field of a tokamak, and the rectangle around it. A position is (x, z, phi), where x is
/// the distance from the axis of symmetry less the major radius.
struct Equilibrium {
  double majorRadius;
  std::array<double, 2> corner;  ///< the least x and z
  std::array<double, 2> extent;
  std::array<double, 2> (*poloidalField)(double x, double z);  ///< times the radius

  double radiusAt(const Position& at) const { return majorRadius + at[0]; }

  /// The unit vector along the field, in the directions of R, Z and phi.
  Position directionAt(const Position& at) const {
    const auto [inX, inZ] = poloidalField(at[0], at[1]);
    const double norm = std::sqrt(inX * inX + inZ * inZ + majorRadius * majorRadius);
    return {inX / norm, inZ / norm, majorRadius / norm};
  }
};

/// Heat conduction in a tokamak, on a grid in evenly spaced poloidal planes.
struct Torus : Equilibrium {
  std::array<long long, 2> sides;  ///< interior points of a plane
  long long planes;
  double epsilon;  ///< the conductivity across the field, where that along it is 1
  double inverseTimeStep;
  double hotSpot = 0;  ///< its relative height; if positive, the conductivity along the field is T^2.5
  double flow = 0;     ///< the speed of the convection cells, in units of epsilon

  long long pointsInPlane() const { return sides[0] * sides[1]; }
  long long numPoints() const { return pointsInPlane() * planes; }
  double spacing(int axis) const {
    return axis == 2 ? 2 * M_PI / static_cast<double>(planes)
                     : extent[axis] / static_cast<double>(sides[axis] + 1);
  }
  GridIndex indexOf(long long id) const {
    return {id % sides[0], id / sides[0] % sides[1], id / pointsInPlane()};
  }
  bool isInterior(const GridIndex& at) const {
    return at[0] >= 0 && at[0] < sides[0] && at[1] >= 0 && at[1] < sides[1];
  }
  long long idOf(const GridIndex& at) const {
    return at[0] + sides[0] * (at[1] + sides[1] * ((at[2] + planes) % planes));
  }
  Position positionOf(const GridIndex& at) const {
    return {static_cast<double>(at[0] + 1) * spacing(0) + corner[0],
            static_cast<double>(at[1] + 1) * spacing(1) + corner[1], static_cast<double>(at[2]) * spacing(2)};
  }
  /// The volume around a point.
  double volumeAt(const Position& at) const { return spacing(0) * spacing(1) * spacing(2) * radiusAt(at); }
};

using RowOfId = std::function<void(long long, StencilRow&)>;

/// A row of Lagrange elements on the torus. With a hot spot it is that of Newton's Jacobian.
RowOfId lagrangeElements(const Torus& torus, int degree);

/// A row of Guenter's scheme: trilinear elements whose flux along the field is taken at each cell's centre
/// alone.
RowOfId symmetricDifferences(const Torus& torus);

/// The unknowns of cubic Hermite elements whose corners are the points of the grid and of the wall. Those of
/// one node lie together, with the value first. In two dimensions they are axisymmetric, and there is one
/// plane.
struct HermiteUnknowns {
  Torus torus;
  int dimension;

  int perNode() const { return 1 << dimension; }
  long long count() const { return (torus.sides[0] + 2) * (torus.sides[1] + 2) * torus.planes * perNode(); }
  GridIndex nodeOf(long long id) const {
    const long long node = id / perNode();
    const long long line = node / (torus.sides[0] + 2);
    return {node % (torus.sides[0] + 2) - 1, line % (torus.sides[1] + 2) - 1, line / (torus.sides[1] + 2)};
  }
};

/// A row of those. The unknowns that the wall fixes have identity rows.
RowOfId hermiteElements(const HermiteUnknowns& unknowns);

enum class Wall {
  AtZero,
  /// As for the electric potential: no flux crosses it, but a weak current leaves where field lines end.
  Sheath
};

/// A row of the support operator scheme: differences along the field lines from each plane to the next and to
/// the one before, where their ends are interpolated by bicubics.
RowOfId fieldLineMap(const Torus& torus, Wall wall);

}  // namespace Loxos::Tools
