#include "support/Elasticity.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace Loxos::Testing {
namespace {

using Node = std::array<int, 3>;
using Point = std::array<double, 3>;

long long idOf(const Node& node, int side) {
  return node[0] + side * (node[1] + static_cast<long long>(side) * node[2]);
}

Point placeOf(const Node& node, int side) {
  Point place{};
  for (int axis = 0; axis < 3; ++axis) {
    place[axis] = node[axis] + 0.2 * noiseAt(7, idOf(node, side + 1), axis);
  }
  return place;
}

/// The gradients of the four hat functions, and the volume.
std::pair<std::array<Point, 4>, double> gradientsOn(const std::array<Node, 4>& corners, int side) {
  std::array<Point, 3> edges{};
  for (int k = 0; k < 9; ++k) {
    edges[k / 3][k % 3] = placeOf(corners[k / 3 + 1], side)[k % 3] - placeOf(corners[0], side)[k % 3];
  }
  const auto cofactor = [&](int e, int axis) {
    const Point& a = edges[(e + 1) % 3];
    const Point& b = edges[(e + 2) % 3];
    return a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3];
  };
  const double determinant =
      edges[0][0] * cofactor(0, 0) + edges[0][1] * cofactor(0, 1) + edges[0][2] * cofactor(0, 2);
  std::array<Point, 4> gradients{};
  for (int k = 0; k < 9; ++k) {
    gradients[0][k % 3] -= gradients[k / 3 + 1][k % 3] = cofactor(k / 3, k % 3) / determinant;
  }
  return {gradients, std::fabs(determinant) / 6};
}

void addElement(const std::array<Node, 4>& corners, int side, std::vector<StencilRow>& rows) {
  constexpr double lambda = 1.5;  // over mu, for a Poisson's ratio of 0.3
  const auto [g, volume] = gradientsOn(corners, side);
  for (int k = 0; k < 144; ++k) {
    const int a = k / 36;
    const int b = k / 9 % 4;
    const int p = k / 3 % 3;
    const int q = k % 3;
    const double inner = p == q ? g[a][0] * g[b][0] + g[a][1] * g[b][1] + g[a][2] * g[b][2] : 0.0;
    if (corners[a][2] < side && corners[b][2] < side) {
      rows[3 * idOf(corners[a], side) + p].emplace_back(
          3 * idOf(corners[b], side) + q, volume * (lambda * g[a][p] * g[b][q] + g[a][q] * g[b][p] + inner));
    }
  }
}

Rows assemble(int side, bool isClamped) {
  std::vector<StencilRow> rows(3 * idOf({0, 0, side}, side));
  const int cells = side - 1;
  for (int cell = 0; cell < cells * cells * (isClamped ? side : cells); ++cell) {
    std::array<int, 3> axes{0, 1, 2};
    do {
      std::array<Node, 4> corners{Node{cell % cells, cell / cells % cells, cell / cells / cells}};
      for (int k = 0; k < 3; ++k) {
        corners[k + 1] = corners[k];
        ++corners[k + 1][axes[k]];
      }
      addElement(corners, side, rows);
    } while (std::next_permutation(axes.begin(), axes.end()));
  }
  return {static_cast<long long>(rows.size()), [&](long long id, StencilRow& row) { row = rows[id]; }};
}

}  // namespace

Elasticity::Elasticity(int side, bool isClamped) : side_(side), matrix_(assemble(side, isClamped)) {}

std::vector<Values> Elasticity::rigidBodyModes() const {
  std::vector<Values> modes;
  for (int axis = 0; axis < 3; ++axis) {
    modes.push_back(matrix_.vector([=](long long id) { return id % 3 == axis ? 1.0 : 0.0; }));
    modes.push_back(matrix_.vector([&](long long id) {
      const int node = static_cast<int>(id / 3);
      const Point x = placeOf({node % side_, node / side_ % side_, node / side_ / side_}, side_);
      const int next = (axis + 1) % 3;
      return id % 3 == axis ? x[next] : (id % 3 == next ? -x[axis] : 0.0);
    }));
  }
  return modes;
}

}  // namespace Loxos::Testing
