#include "gallery/Discretizations.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "support/Random.hpp"

#include "gallery/Stencil.hpp"

namespace Loxos::Tools {
namespace {

int bit(int corner, int axis) {
  return (corner >> axis) & 1;
}

/// The integral over the unit cell of d_p phi_a times d_q phi_b, a product of one-dimensional ones.
double gradientIntegral(int dimension, int a, int p, int b, int q) {
  double product = 1;
  for (int axis = 0; axis < dimension; ++axis) {
    const double slopeA = 2 * bit(a, axis) - 1;
    const double slopeB = 2 * bit(b, axis) - 1;
    if (axis == p || axis == q) {
      product *= (axis == p ? slopeA : 0.5) * (axis == q ? slopeB : 0.5);
    } else {
      product *= slopeA == slopeB ? 1.0 / 3 : 1.0 / 6;
    }
  }
  return product;
}

using GradientTable = std::array<std::array<std::array<double, 9>, 8>, 8>;

GradientTable gradientTable(int dimension) {
  GradientTable table{};
  for (int pair = 0; pair < 64; ++pair) {
    for (int k = 0; k < dimension * dimension; ++k) {
      table[pair / 8][pair % 8][k] =
          gradientIntegral(dimension, pair / 8, k / dimension, pair % 8, k % dimension);
    }
  }
  return table;
}

double doubleArea(const Position& a, const Position& b, const Position& c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/// Of the angle at a in the anticlockwise triangle a, b, c.
double cotangent(const Position& a, const Position& b, const Position& c) {
  return ((b[0] - a[0]) * (c[0] - a[0]) + (b[1] - a[1]) * (c[1] - a[1])) / doubleArea(a, b, c);
}

/// The corner, 0 or 1, at which the diagonal of an anticlockwise quadrilateral starts.
int delaunayDiagonal(const std::array<Position, 4>& p) {
  if (doubleArea(p[0], p[1], p[2]) <= 0 || doubleArea(p[2], p[3], p[0]) <= 0) {
    return 1;
  }
  const bool isConvex = doubleArea(p[1], p[2], p[3]) > 0 && doubleArea(p[3], p[0], p[1]) > 0;
  return isConvex && cotangent(p[1], p[2], p[0]) + cotangent(p[3], p[0], p[2]) < 0 ? 1 : 0;
}

double triangleCoupling(const std::array<Position, 3>& t, int a, int b, const Conductivity& K) {
  const auto normal = [&](int v) {
    return std::array{t[(v + 1) % 3][1] - t[(v + 2) % 3][1], t[(v + 2) % 3][0] - t[(v + 1) % 3][0]};
  };
  const auto u = normal(a);
  const auto v = normal(b);
  return (K(0, 0) * u[0] * v[0] + K(0, 1) * (u[0] * v[1] + u[1] * v[0]) + K(1, 1) * u[1] * v[1]) /
         (2 * doubleArea(t[0], t[1], t[2]));
}

}  // namespace

Position Grid::positionOf(const GridIndex& index) const {
  const auto along = [&](int axis) { return static_cast<double>(index[axis] + 1) * spacing(); };
  return {along(0), along(1), dimension == 3 ? along(2) : 0.0};
}

bool Grid::isInterior(const GridIndex& index) const {
  return std::all_of(index.begin(), index.end(), [&](long long k) { return k >= 0 && k < size; }) &&
         (dimension == 3 || index[2] == 0);
}

void sevenPointRow(const Grid& grid, const Conductivity& K, long long id, StencilRow& row) {
  const double a = K(0, 0);
  const double b = K(0, 1);
  const double c = K(1, 1);
  Stencil stencil(grid, id);
  stencil.add(0, 0, 0, 2 * (a + c - b));
  for (const int side : {-1, 1}) {
    stencil.add(side, 0, 0, b - a);
    stencil.add(0, side, 0, b - c);
    stencil.add(side, side, 0, -b);
  }
  stencil.appendTo(row);
}

void multilinearRow(const Grid& grid, const ConductivityField& K, long long id, StencilRow& row) {
  static const std::array tables{gradientTable(2), gradientTable(3)};
  const int dimension = grid.dimension;
  const int numCorners = 1 << dimension;
  Stencil stencil(grid, id);
  // The point is corner `own` of one cell for each value of `own`.
  for (int own = 0; own < numCorners; ++own) {
    const GridIndex& centre = stencil.centre();
    Position middle =
        grid.positionOf({centre[0] - bit(own, 0), centre[1] - bit(own, 1), centre[2] - bit(own, 2)});
    std::for_each(middle.begin(), middle.begin() + dimension, [&](double& x) { x += grid.spacing() / 2; });
    const Conductivity cell = K(middle);
    std::array<double, 9> tensor{};
    for (int k = 0; k < dimension * dimension; ++k) {
      tensor[k] = cell(k / dimension, k % dimension);
    }
    for (int other = 0; other < numCorners; ++other) {
      const auto& integrals = tables[dimension - 2][own][other];
      stencil.add(bit(other, 0) - bit(own, 0), bit(other, 1) - bit(own, 1), bit(other, 2) - bit(own, 2),
                  std::inner_product(tensor.begin(), tensor.end(), integrals.begin(), 0.0));
    }
  }
  stencil.appendTo(row);
}

Position irregularPosition(const Grid& grid, const GridIndex& index) {
  constexpr int meshSeed = 101;
  Position position = grid.positionOf(index);
  if (grid.isInterior(index)) {
    const auto random = [&](int axis) { return noiseAt(meshSeed, grid.idOf(index), axis); };
    position[0] += 0.35 * grid.spacing() * random(0);
    position[1] += 0.35 * grid.spacing() * random(1);
  }
  return position;
}

void irregularTriangleRow(const Grid& grid, const Conductivity& K, long long id, StencilRow& row) {
  constexpr std::array<int, 4> x{0, 1, 1, 0};
  constexpr std::array<int, 4> y{0, 0, 1, 1};
  Stencil stencil(grid, id);
  for (int own = 0; own < 4; ++own) {
    std::array<Position, 4> cell{};
    for (int k = 0; k < 4; ++k) {
      cell[k] = irregularPosition(
          grid, {stencil.centre()[0] + x[k] - x[own], stencil.centre()[1] + y[k] - y[own], 0});
    }
    for (int first = delaunayDiagonal(cell); first < 4; first += 2) {
      const std::array triangle{cell[first], cell[(first + 1) % 4], cell[(first + 2) % 4]};
      const int vertex = (own - first + 4) % 4;
      for (int other = 0; vertex < 3 && other < 3; ++other) {
        const int k = (first + other) % 4;
        stencil.add(x[k] - x[own], y[k] - y[own], 0, triangleCoupling(triangle, vertex, other, K));
      }
    }
  }
  stencil.appendTo(row);
}

}  // namespace Loxos::Tools
