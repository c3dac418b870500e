#pragma once

#include <cmath>

#include "gallery/Discretizations.hpp"

namespace Loxos::Tools {

/// A tokamak whose poloidal planes are unit squares. A position is (x, z, phi), with x and z measured from
/// the centre of the square.
struct Torus {
  static constexpr double majorRadius = 1.5;

  long long side;  ///< interior points of a plane
  long long planes;
  double epsilon;  ///< the conductivity across the field, where that along it is 1
  double inverseTimeStep;
  double hotSpot;  ///< its relative height; if positive, the conductivity along the field is T^2.5
  double flow;     ///< the speed of the convection cells, in units of epsilon

  long long numRows() const { return side * side * planes; }
  double spacing() const { return 1 / static_cast<double>(side + 1); }
  double planeAngle() const { return 2 * M_PI / static_cast<double>(planes); }
  GridIndex indexOf(long long id) const { return {id % side, id / side % side, id / side / side}; }
  bool isInterior(const GridIndex& at) const {
    return at[0] >= 0 && at[0] < side && at[1] >= 0 && at[1] < side;
  }
  long long idOf(const GridIndex& at) const {
    return at[0] + side * (at[1] + side * ((at[2] + planes) % planes));
  }
  Position positionOf(const GridIndex& at) const {
    return {static_cast<double>(at[0] + 1) * spacing() - 0.5,
            static_cast<double>(at[1] + 1) * spacing() - 0.5, static_cast<double>(at[2]) * planeAngle()};
  }

  static double radiusAt(const Position& at) { return majorRadius + at[0]; }

  /// The unit vector along the field, in the directions of R, Z and phi. The flux surfaces are elongated and
  /// shifted outwards, and the safety factor rises from about 1.1 to 4.
  static Position directionAt(const Position& at) {
    const auto [x, z, phi] = at;
    const double shear = 1.3 * (1 + 8 * (x * x + z * z));
    const Position B{-z * (1 + 0.6 * x) / shear, (1.4 * (x - 0.04) + 0.3 * z * z) / shear, majorRadius};
    const double norm = std::sqrt(B[0] * B[0] + B[1] * B[1] + B[2] * B[2]);
    return {B[0] / norm, B[1] / norm, B[2] / norm};
  }
};

/// A row of Lagrange elements on the torus. With a hot spot it is that of Newton's Jacobian.
std::function<void(long long, StencilRow&)> torusElements(const Torus& torus, int degree);

/// A row of the support operator scheme: differences along the field lines from each plane to the next and to
/// the one before, where their ends are interpolated by bicubics.
std::function<void(long long, StencilRow&)> fieldLineMap(const Torus& torus);

}  // namespace Loxos::Tools
