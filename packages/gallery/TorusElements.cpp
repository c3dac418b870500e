#include <map>

#include "gallery/TensorCell.hpp"
#include "gallery/Torus.hpp"

namespace Loxos::Tools {
namespace {

/// A peaked profile, with a hot spot on the outboard side at phi = 0.
double temperatureAt(const Position& at, double hotSpot) {
  const auto [x, z, phi] = at;
  const double profile = 0.1 + std::exp(-6 * (1.4 * (x - 0.04) * (x - 0.04) + z * z));
  return profile * (1 + hotSpot * std::exp(2 * (std::cos(phi) - 1) - 40 * ((x - 0.2) * (x - 0.2) + z * z)));
}

/// The terms of the weak form at a point. Vectors are for derivatives by x, z and phi.
struct Coefficients {
  Coefficients(const Torus& torus, const Position& at)
      : radius(torus.radiusAt(at)), along(torus.directionAt(at)) {
    along[2] /= radius;
    if (torus.hotSpot > 0) {
      constexpr double step = 1e-5;
      const auto moved = [&](double by) {
        return temperatureAt({at[0] + by * along[0], at[1] + by * along[1], at[2] + by * along[2]},
                             torus.hotSpot);
      };
      const double T = moved(0);
      conductivity = T * T * std::sqrt(T);
      sensitivity = 2.5 * conductivity / T * (moved(step) - moved(-step)) / (2 * step);
    }
    if (torus.flow != 0) {
      const double x = 4 * M_PI * at[0];
      const double z = 4 * M_PI * at[1];
      const double speed = torus.flow * torus.epsilon * torus.majorRadius / radius;
      velocity = {speed * std::sin(x) * std::cos(z), -speed * std::cos(x) * std::sin(z), 0};
    }
  }

  double radius;
  Position along;
  double conductivity = 1;
  double sensitivity = 0;  ///< of the flux along the field to the temperature
  Position velocity{};
};

Position cellWidths(const Torus& torus, int spacings) {
  return {spacings * torus.spacing(0), spacings * torus.spacing(1), spacings * torus.spacing(2)};
}

/// Quadrature points, and the terms of the weak form that they integrate.
struct Quadrature {
  std::vector<CellSample> samples;
  bool takesFluxAlongField = true;
  bool takesOtherTerms = true;
};

/// Adds to the row of basis function `own` in the matrix of one cell.
void addCellRow(const Torus& torus, const TensorCell& cell, const Quadrature& quadrature,
                const GridIndex& corner, int own, std::vector<double>& row) {
  const double others = quadrature.takesOtherTerms ? 1 : 0;
  for (const CellSample& sample : quadrature.samples) {
    Position at = torus.positionOf(corner);
    for (int axis = 0; axis < 3; ++axis) {
      at[axis] += sample.position[axis] * cell.widths[axis];
    }
    const Coefficients c(torus, at);
    // The test function's factors for the gradient and the value of each trial function.
    const double slope = quadrature.takesFluxAlongField ? inner(c.along, sample.gradients[own]) : 0.0;
    Position ofGradient{};
    for (int axis = 0; axis < 3; ++axis) {
      const double metric = axis == 2 ? 1 / (c.radius * c.radius) : 1.0;
      ofGradient[axis] = c.conductivity * slope * c.along[axis] +
                         others * (c.velocity[axis] * sample.values[own] +
                                   torus.epsilon * metric * sample.gradients[own][axis]);
    }
    const double ofValue = c.sensitivity * slope + others * torus.inverseTimeStep * sample.values[own];
    for (std::size_t f = 0; f < row.size(); ++f) {
      row[f] +=
          sample.weight * c.radius * (inner(ofGradient, sample.gradients[f]) + ofValue * sample.values[f]);
    }
  }
}

/// Function 2 n has the value one at end n of the unit interval, and function 2 n + 1 has the slope one
/// there.
std::pair<double, double> hermite(int /*degree*/, long long function, double x) {
  const double t = function < 2 ? x : 1 - x;
  const double sign = function < 2 ? 1 : -1;
  return function % 2 == 0 ? std::pair((1 + 2 * t) * (1 - t) * (1 - t), sign * 6 * t * (t - 1))
                           : std::pair(sign * t * (1 - t) * (1 - t), (1 - t) * (1 - 3 * t));
}

/// The unknown of a cell's basis function, or -1 if the wall fixes it.
long long hermiteIdOf(const HermiteUnknowns& unknowns, const GridIndex& corner, const GridIndex& function) {
  const Torus& torus = unknowns.torus;
  long long node = (corner[2] + function[2] / 2) % torus.planes;
  for (const int axis : {1, 0}) {
    const long long index = corner[axis] + function[axis] / 2;
    if (function[axis] % 2 == 0 && (index < 0 || index == torus.sides[axis])) {
      return -1;
    }
    node = node * (torus.sides[axis] + 2) + index + 1;
  }
  return node * unknowns.perNode() + function[0] % 2 + 2 * (function[1] % 2) + 4 * (function[2] % 2);
}

RowOfId nodalRows(const Torus& torus, const TensorCell& cell, const std::vector<Quadrature>& quadratures) {
  return [=, degree = cell.degree](long long id, StencilRow& row) {
    const GridIndex point = torus.indexOf(id);
    std::map<long long, double> sums;
    for (int own = 0; own < cell.numFunctions(); ++own) {
      const GridIndex place = cell.nodeOf(own);
      const GridIndex corner{point[0] - place[0], point[1] - place[1],
                             (point[2] - place[2] + torus.planes) % torus.planes};
      if ((corner[0] + 1) % degree != 0 || (corner[1] + 1) % degree != 0 || corner[2] % degree != 0) {
        continue;
      }
      std::vector<double> entries(cell.numFunctions(), 0.0);
      for (const Quadrature& quadrature : quadratures) {
        addCellRow(torus, cell, quadrature, corner, own, entries);
      }
      for (int f = 0; f < cell.numFunctions(); ++f) {
        const GridIndex offset = cell.nodeOf(f);
        if (const GridIndex node{corner[0] + offset[0], corner[1] + offset[1], corner[2] + offset[2]};
            torus.isInterior(node)) {
          sums[torus.idOf(node)] += entries[f];
        }
      }
    }
    row.insert(row.end(), sums.begin(), sums.end());
  };
}

}  // namespace

RowOfId hermiteElements(const HermiteUnknowns& unknowns) {
  const TensorCell cell{unknowns.dimension, 3, cellWidths(unknowns.torus, 1)};
  return [=, quadrature = Quadrature{cell.samplesAt(gaussRule(4), hermite)}](long long id, StencilRow& row) {
    const Torus& torus = unknowns.torus;
    const GridIndex node = unknowns.nodeOf(id);
    std::map<long long, double> sums;
    for (int own = 0; own < cell.numFunctions(); ++own) {
      const GridIndex place = cell.nodeOf(own);
      const GridIndex corner{node[0] - place[0] / 2, node[1] - place[1] / 2,
                             (node[2] - place[2] / 2 + torus.planes) % torus.planes};
      if (std::min(corner[0], corner[1]) < -1 || corner[0] == torus.sides[0] || corner[1] == torus.sides[1] ||
          hermiteIdOf(unknowns, corner, place) != id) {
        continue;
      }
      std::vector<double> entries(cell.numFunctions(), 0.0);
      addCellRow(torus, cell, quadrature, corner, own, entries);
      for (int f = 0; f < cell.numFunctions(); ++f) {
        sums[hermiteIdOf(unknowns, corner, cell.nodeOf(f))] += entries[f];
      }
    }
    sums.erase(-1);
    sums.emplace(id, 1.0);
    row.insert(row.end(), sums.begin(), sums.end());
  };
}

RowOfId lagrangeElements(const Torus& torus, int degree) {
  const TensorCell cell{3, degree, cellWidths(torus, degree)};
  return nodalRows(torus, cell, {{cell.samplesAt(gaussRule(degree + 1))}});
}

RowOfId symmetricDifferences(const Torus& torus) {
  const TensorCell cell{3, 1, cellWidths(torus, 1)};
  return nodalRows(
      torus, cell,
      {{cell.samplesAt(gaussRule(1)), true, false}, {cell.samplesAt(gaussRule(2)), false, true}});
}

}  // namespace Loxos::Tools
