#pragma once

#include "gallery/Discretizations.hpp"

namespace Loxos::Tools {

/// The accurate discretisations of heat conduction along a magnetic field: Lagrange elements on squares or
/// cubes, and the symmetric differences of Guenter, Yu, Krueger and Lackner (2005). The rows are those of
/// M / dt - div(K grad u), integrated over the domain.
class PlasmaScheme {
 public:
  struct Setting {
    Grid grid;  ///< its size plus one is a multiple of the degree
    int degree;
    /// Degree one, with the gradient along the field taken at the centre of each cell, the usual differences
    /// across it, and a lumped mass.
    bool isGuenter;
    double length;  ///< of the last axis; the others have length one
    ConductivityField K;
    double inverseTimeStep;
  };

  explicit PlasmaScheme(Setting setting);

  void fillRow(long long id, StencilRow& row) const;

 private:
  /// A quadrature point of the unit cell, and each basis function there.
  struct Sample {
    Position position;
    double weight;
    std::vector<double> values;
    std::vector<Position> gradients;  ///< in the units of the domain
  };

  double cellWidth(int axis) const;
  GridIndex nodeOf(int function) const;
  std::vector<Sample> samplesAt(const std::vector<std::pair<double, double>>& rule) const;
  /// Row `own` of the matrix of the cell whose lowest node is `corner`.
  std::vector<double> cellRow(const GridIndex& corner, int own) const;

  Setting setting_;
  int numFunctions_;
  std::vector<Sample> alongField_;
  std::vector<Sample> acrossField_;  ///< also for the mass
};

}  // namespace Loxos::Tools
