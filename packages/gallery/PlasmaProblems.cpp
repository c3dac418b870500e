#include "gallery/PlasmaProblems.hpp"

#include <algorithm>
#include <cmath>

#include "gallery/PlasmaSchemes.hpp"

namespace Loxos::Tools {
namespace {

/// The arguments are measured from the centre.
struct Field {
  const char* name;
  int dimension;
  bool isPeriodic;
  double length;
  Position (*at)(double x, double y);
};

constexpr double pinchLength = 10;

Position islandField(double x, double y) {
  return {0.02 * M_PI * std::sin(2 * M_PI * y), 2 * x, 0};
}

Position pinchField(double x, double y) {
  const double safetyFactor = 1 + 8 * (x * x + y * y);
  return {-y, x, safetyFactor * pinchLength / (2 * M_PI)};
}

constexpr std::array fields{Field{"nimrod", 2, false, 1, nimrodField},
                            Field{"island", 2, true, 1, islandField},
                            Field{"pinch", 3, true, pinchLength, pinchField}};
constexpr std::array schemes{"q1", "q2", "q3", "guenter"};

}  // namespace

Position nimrodField(double x, double y) {
  return {std::cos(M_PI * x) * std::sin(M_PI * y), -std::sin(M_PI * x) * std::cos(M_PI * y), 0};
}

std::vector<std::string> plasmaNames() {
  std::vector<std::string> names;
  for (const Field& field : fields) {
    for (const char* scheme : schemes) {
      names.push_back(std::string(field.name) + '-' + scheme);
    }
  }
  return names;
}

GalleryProblem plasmaProblem(const GalleryChoice& choice) {
  const std::vector<std::string> names = plasmaNames();
  const auto index =
      static_cast<std::size_t>(std::find(names.begin(), names.end(), choice.name) - names.begin());
  const Field field = fields.at(index / schemes.size());
  const bool isGuenter = (index + 1) % schemes.size() == 0;
  const int degree = isGuenter ? 1 : static_cast<int>(index % schemes.size()) + 1;
  const Grid grid{field.dimension, (choice.size + degree) / degree * degree - 1, field.isPeriodic};

  const auto K = [field, epsilon = choice.epsilon.value_or(1e-6)](const Position& x) {
    const Position b = field.at(x[0] - 0.5, x[1] - 0.5);
    const double norm = std::max(std::hypot(b[0], b[1], b[2]), 1e-300);
    return Conductivity{{b[0] / norm, b[1] / norm, b[2] / norm}, epsilon};
  };
  const PlasmaScheme scheme(
      {grid, degree, isGuenter, field.length, K, choice.timeStep ? 1 / *choice.timeStep : 0.0});
  return {grid, grid.numPoints(), [scheme](long long id, StencilRow& row) { scheme.fillRow(id, row); },
          [grid](long long id) { return grid.positionOf(grid.indexOf(id)); }};
}

}  // namespace Loxos::Tools
