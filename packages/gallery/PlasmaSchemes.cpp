#include "gallery/PlasmaSchemes.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace Loxos::Tools {

PlasmaScheme::PlasmaScheme(Setting setting)
    : setting_(std::move(setting)),
      cell_(cellOf(setting_)),
      alongField_(cell_.samplesAt(gaussRule(setting_.isGuenter ? 1 : setting_.degree + 1))),
      acrossField_(setting_.isGuenter ? cell_.samplesAt({{0, 0.5}, {1, 0.5}}) : alongField_) {}

TensorCell PlasmaScheme::cellOf(const Setting& setting) {
  const double width = setting.degree * setting.grid.spacing();
  Position widths{width, width, width};
  widths[setting.grid.dimension - 1] *= setting.length;
  return {setting.grid.dimension, setting.degree, widths};
}

std::vector<double> PlasmaScheme::cellRow(const GridIndex& corner, int own) const {
  std::vector<double> row(cell_.numFunctions(), 0.0);
  double epsilon = 0;
  for (const CellSample& sample : alongField_) {
    Position x = setting_.grid.positionOf(corner);
    for (int axis = 0; axis < setting_.grid.dimension; ++axis) {
      x[axis] += sample.position[axis] * setting_.degree * setting_.grid.spacing();
    }
    const Conductivity K = setting_.K(x);
    epsilon = K.epsilon;
    const double flux = sample.weight * (1 - epsilon) * inner(K.direction, sample.gradients[own]);
    for (int f = 0; f < cell_.numFunctions(); ++f) {
      row[f] += flux * inner(K.direction, sample.gradients[f]);
    }
  }
  for (const CellSample& sample : acrossField_) {
    for (int f = 0; f < cell_.numFunctions(); ++f) {
      row[f] += sample.weight * (epsilon * inner(sample.gradients[own], sample.gradients[f]) +
                                 setting_.inverseTimeStep * sample.values[own] * sample.values[f]);
    }
  }
  return row;
}

void PlasmaScheme::fillRow(long long id, StencilRow& row) const {
  const Grid& grid = setting_.grid;
  const int last = grid.dimension - 1;
  const GridIndex point = grid.indexOf(id);
  std::map<long long, double> sums;
  // The point is node `own` of at most one cell.
  for (int own = 0; own < cell_.numFunctions(); ++own) {
    GridIndex corner{};
    bool isCell = true;
    for (int axis = 0; axis < grid.dimension; ++axis) {
      corner[axis] = point[axis] - cell_.nodeOf(own)[axis];
      isCell = isCell && (corner[axis] + 1) % setting_.degree == 0;
    }
    const std::vector<double> entries = isCell ? cellRow(corner, own) : std::vector<double>();
    for (int f = 0; f < static_cast<int>(entries.size()); ++f) {
      GridIndex node = cell_.nodeOf(f);
      std::transform(node.begin(), node.end(), corner.begin(), node.begin(), std::plus<>());
      GridIndex unlessPeriodic = node;
      if (grid.isPeriodic) {
        node[last] = (node[last] + grid.size + 1) % (grid.size + 1);
        unlessPeriodic[last] = 0;
      }
      if (grid.isInterior(unlessPeriodic)) {
        sums[grid.idOf(node)] += entries[f];
      }
    }
  }
  row.insert(row.end(), sums.begin(), sums.end());
}

}  // namespace Loxos::Tools
