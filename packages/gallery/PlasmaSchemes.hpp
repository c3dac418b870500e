#pragma once

#include "gallery/TensorCell.hpp"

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
  static TensorCell cellOf(const Setting& setting);
  /// Row `own` of the matrix of the cell whose lowest node is `corner`.
  std::vector<double> cellRow(const GridIndex& corner, int own) const;

  Setting setting_;
  TensorCell cell_;
  std::vector<CellSample> alongField_;
  std::vector<CellSample> acrossField_;  ///< also for the mass
};

}  // namespace Loxos::Tools
