#include "gallery/PlasmaSchemes.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace Loxos::Tools {
namespace {

/// Points and weights on the unit interval.
using Rule = std::vector<std::pair<double, double>>;

Rule gaussRule(int points) {
  static const std::array<Rule, 4> rightHalves{
      Rule{{0, 2}}, Rule{{std::sqrt(1.0 / 3), 1}}, Rule{{0, 8.0 / 9}, {std::sqrt(0.6), 5.0 / 9}},
      Rule{{std::sqrt((3 - 2 * std::sqrt(1.2)) / 7), (18 + std::sqrt(30.0)) / 36},
           {std::sqrt((3 + 2 * std::sqrt(1.2)) / 7), (18 - std::sqrt(30.0)) / 36}}};
  Rule rule;
  for (const auto& [x, weight] : rightHalves.at(points - 1)) {
    rule.emplace_back((1 + x) / 2, weight / 2);
    if (x > 0) {
      rule.emplace_back((1 - x) / 2, weight / 2);
    }
  }
  return rule;
}

/// The value and the slope at x of the polynomial that is one at node / degree, and zero at the other nodes.
std::pair<double, double> lagrange(int degree, long long node, double x) {
  double value = 1;
  double slope = 0;
  for (int other = 0; other <= degree; ++other) {
    if (other != node) {
      const auto gap = static_cast<double>(node - other);
      slope = (slope * (degree * x - other) + value * degree) / gap;
      value *= (degree * x - other) / gap;
    }
  }
  return {value, slope};
}

GridIndex digitsOf(int number, int base) {
  return {number % base, number / base % base, number / base / base};
}

double inner(const Position& a, const Position& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

PlasmaScheme::PlasmaScheme(Setting setting)
    : setting_(std::move(setting)),
      numFunctions_(static_cast<int>(std::lround(std::pow(setting_.degree + 1, setting_.grid.dimension)))),
      alongField_(samplesAt(gaussRule(setting_.isGuenter ? 1 : setting_.degree + 1))),
      acrossField_(setting_.isGuenter ? samplesAt({{0, 0.5}, {1, 0.5}}) : alongField_) {}

double PlasmaScheme::cellWidth(int axis) const {
  return setting_.degree * setting_.grid.spacing() *
         (axis + 1 == setting_.grid.dimension ? setting_.length : 1.0);
}

GridIndex PlasmaScheme::nodeOf(int function) const {
  return digitsOf(function, setting_.degree + 1);
}

std::vector<PlasmaScheme::Sample> PlasmaScheme::samplesAt(const Rule& rule) const {
  const int dimension = setting_.grid.dimension;
  const auto numPoints = static_cast<int>(rule.size());
  std::vector<Sample> samples(
      std::lround(std::pow(numPoints, dimension)),
      {{}, 1, std::vector(numFunctions_, 1.0), std::vector(numFunctions_, Position{1, 1, dimension - 2.0})});
  for (int q = 0; q < static_cast<int>(samples.size()); ++q) {
    Sample& sample = samples[q];
    for (int axis = 0; axis < dimension; ++axis) {
      const auto [x, weight] = rule[digitsOf(q, numPoints)[axis]];
      sample.position[axis] = x;
      sample.weight *= weight * cellWidth(axis);
      for (int f = 0; f < numFunctions_; ++f) {
        const auto [value, slope] = lagrange(setting_.degree, nodeOf(f)[axis], x);
        sample.values[f] *= value;
        for (int along = 0; along < dimension; ++along) {
          sample.gradients[f][along] *= along == axis ? slope / cellWidth(axis) : value;
        }
      }
    }
  }
  return samples;
}

std::vector<double> PlasmaScheme::cellRow(const GridIndex& corner, int own) const {
  std::vector<double> row(numFunctions_, 0.0);
  double epsilon = 0;
  for (const Sample& sample : alongField_) {
    Position x = setting_.grid.positionOf(corner);
    for (int axis = 0; axis < setting_.grid.dimension; ++axis) {
      x[axis] += sample.position[axis] * setting_.degree * setting_.grid.spacing();
    }
    const Conductivity K = setting_.K(x);
    epsilon = K.epsilon;
    const double flux = sample.weight * (1 - epsilon) * inner(K.direction, sample.gradients[own]);
    for (int f = 0; f < numFunctions_; ++f) {
      row[f] += flux * inner(K.direction, sample.gradients[f]);
    }
  }
  for (const Sample& sample : acrossField_) {
    for (int f = 0; f < numFunctions_; ++f) {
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
  for (int own = 0; own < numFunctions_; ++own) {
    GridIndex corner{};
    bool isCell = true;
    for (int axis = 0; axis < grid.dimension; ++axis) {
      corner[axis] = point[axis] - nodeOf(own)[axis];
      isCell = isCell && (corner[axis] + 1) % setting_.degree == 0;
    }
    const std::vector<double> entries = isCell ? cellRow(corner, own) : std::vector<double>();
    for (int f = 0; f < static_cast<int>(entries.size()); ++f) {
      GridIndex node = nodeOf(f);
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
