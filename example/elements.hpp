#pragma once

#include <utility>
#include <vector>

#include "diffusion.hpp"

/// The value and the slope at t of basis function k on the unit interval, for degree 1 or 2.
inline std::array<double, 2> shape(int degree, int k, double t) {
  if (degree == 1) {
    return {k == 0 ? 1 - t : t, 2.0 * k - 1};
  }
  const double side = k - 1;
  const double s = 2 * t - 1;
  return k == 1 ? std::array{1 - s * s, -4 * s} : std::array{s * (s + side) / 2, 2 * s + side};
}

/// The matrix and the right-hand side of -div(K grad T) = source(x, y) in Lagrange elements, on n x n points
/// inside the unit square. The degree divides n + 1. K is 1 along angleAt(x, y), and epsilon across it.
template <class AngleField, class Source>
auto assembleConduction(int n, int degree, const AngleField& angleAt, double epsilon, const Source& source) {
  const double offset = degree == 1 ? std::sqrt(1.0 / 12) : std::sqrt(0.15);
  using Rule = std::vector<std::pair<double, double>>;
  const Rule gauss = degree == 1 ? Rule{{0.5 - offset, 0.5}, {0.5 + offset, 0.5}}
                                 : Rule{{0.5 - offset, 5.0 / 18}, {0.5, 8.0 / 18}, {0.5 + offset, 5.0 / 18}};
  const int side = degree + 1;
  const double width = degree / (n + 1.0);
  const auto map = Teuchos::rcp(new Tpetra::Map<>(static_cast<Id>(n) * n, 0, Tpetra::getDefaultComm()));
  auto A = Teuchos::rcp(new Matrix(map, 4 * side * side));
  auto b = Teuchos::rcp(new Vectors(map, 1));

  // Adds the cell whose lowest node is (left, bottom), counted from the boundary, in which `row` is node
  // `own`.
  const auto addCell = [&](Id row, int own, int left, int bottom) {
    std::vector<double> entries(static_cast<std::size_t>(side) * side, 0.0);
    for (int q = 0; q < side * side; ++q) {
      const double s = gauss[q % side].first;
      const double t = gauss[q / side].first;
      const double weight = gauss[q % side].second * gauss[q / side].second;
      const double x = left / (n + 1.0) + s * width;
      const double y = bottom / (n + 1.0) + t * width;
      const double angle = angleAt(x, y);
      const auto valueAlongAcross = [&](int k) {
        const auto [u, du] = shape(degree, k % side, s);
        const auto [v, dv] = shape(degree, k / side, t);
        return std::array{u * v, du * v * std::cos(angle) + u * dv * std::sin(angle),
                          u * dv * std::cos(angle) - du * v * std::sin(angle)};
      };
      const auto test = valueAlongAcross(own);
      b->sumIntoGlobalValue(row, 0, weight * width * width * test[0] * source(x, y));
      for (int k = 0; k < side * side; ++k) {
        const auto trial = valueAlongAcross(k);
        entries[k] += weight * (test[1] * trial[1] + epsilon * test[2] * trial[2]);
      }
    }
    for (int k = 0; k < side * side; ++k) {
      if (const int i = left + k % side - 1, j = bottom + k / side - 1; i >= 0 && i < n && j >= 0 && j < n) {
        const Id column = i + static_cast<Id>(n) * j;
        A->insertGlobalValues(row, 1, &entries[k], &column);
      }
    }
  };
  for (Id row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    for (int own = 0; own < side * side; ++own) {
      const int left = static_cast<int>(row % n) + 1 - own % side;
      const int bottom = static_cast<int>(row / n) + 1 - own / side;
      if (left % degree == 0 && bottom % degree == 0) {
        addCell(row, own, left, bottom);
      }
    }
  }
  A->fillComplete();
  return std::pair(A, b);
}
