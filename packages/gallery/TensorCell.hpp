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

/// The value and the slope at x of one basis function on the unit interval.
using LineBasis = std::pair<double, double> (*)(int degree, long long function, double x);

/// The polynomial that is one at node / degree, and zero at the other nodes.
std::pair<double, double> lagrange(int degree, long long node, double x);

/// A rectangle or a box with degree + 1 basis functions along each axis.
struct TensorCell {
  int dimension;
  int degree;
  Position widths;

  int numFunctions() const { return (degree + 1) * (degree + 1) * (dimension == 3 ? degree + 1 : 1); }
  GridIndex nodeOf(int function) const;
  /// The cell's functions are products of those of `basis`.
  std::vector<CellSample> samplesAt(const Rule& rule, LineBasis basis = lagrange) const;
};

}  // namespace Loxos::Tools
