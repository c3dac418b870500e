#include "gallery/TensorCell.hpp"

#include <cmath>
#include <numeric>

namespace Loxos::Tools {
namespace {

GridIndex digitsOf(int number, int base) {
  return {number % base, number / base % base, number / base / base};
}

}  // namespace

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

double inner(const Position& a, const Position& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

GridIndex TensorCell::nodeOf(int function) const {
  return digitsOf(function, degree + 1);
}

std::vector<CellSample> TensorCell::samplesAt(const Rule& rule, LineBasis basis) const {
  const auto numPoints = static_cast<int>(rule.size());
  const CellSample ones{
      {}, 1, std::vector(numFunctions(), 1.0), std::vector(numFunctions(), Position{1, 1, dimension - 2.0})};
  std::vector<CellSample> samples(std::lround(std::pow(numPoints, dimension)), ones);
  for (int q = 0; q < static_cast<int>(samples.size()); ++q) {
    CellSample& sample = samples[q];
    for (int axis = 0; axis < dimension; ++axis) {
      const auto [x, weight] = rule[digitsOf(q, numPoints)[axis]];
      sample.position[axis] = x;
      sample.weight *= weight * widths[axis];
      for (int f = 0; f < numFunctions(); ++f) {
        const auto [value, slope] = basis(degree, nodeOf(f)[axis], x);
        sample.values[f] *= value;
        for (int along = 0; along < dimension; ++along) {
          sample.gradients[f][along] *= along == axis ? slope / widths[axis] : value;
        }
      }
    }
  }
  return samples;
}

}  // namespace Loxos::Tools
