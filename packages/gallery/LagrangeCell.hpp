#pragma once

#include "gallery/Discretizations.hpp"

namespace Loxos::Tools {

/// Points and weights on the unit interval.
using Rule = std::vector<std::pair<double, double>>;

/// With one to four points.
Rule gaussRule(int points);

double inner(const Position& a, const Position& b);

/// A quadrature point, and each basis function there.
struct CellSample {
  Position position;  ///< in the unit cell
  double weight;
  std::vector<double> values;
  std::vector<Position> gradients;
};

/// A rectangle or a box with evenly spaced nodes.
struct LagrangeCell {
  int dimension;
  int degree;
  Position widths;

  int numFunctions() const { return (degree + 1) * (degree + 1) * (dimension == 3 ? degree + 1 : 1); }
  GridIndex nodeOf(int function) const;
  std::vector<CellSample> samplesAt(const Rule& rule) const;
};

}  // namespace Loxos::Tools
