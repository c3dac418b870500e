#pragma once

#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <array>
#include <cmath>

// What an application brings: its own Tpetra matrix.

using Matrix = Tpetra::CrsMatrix<double>;
using Vectors = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Id = Matrix::global_ordinal_type;

/// Row a, column b of a square bilinear element's matrix. Corner k lies at (k % 2, k / 2).
inline double elementEntry(int a, int b, double angle, double epsilon) {
  double sum = 0;
  for (int point = 0; point < 4; ++point) {
    const double x = 0.5 + (point % 2 == 0 ? -1 : 1) / std::sqrt(12.0);
    const double y = 0.5 + (point < 2 ? -1 : 1) / std::sqrt(12.0);
    const auto gradient = [&](int k) {
      const double dx = (k % 2 == 0 ? -1 : 1) * (k < 2 ? 1 - y : y);
      const double dy = (k < 2 ? -1 : 1) * (k % 2 == 0 ? 1 - x : x);
      return std::array{dx * std::cos(angle) + dy * std::sin(angle),
                        dy * std::cos(angle) - dx * std::sin(angle)};
    };
    sum += (gradient(a)[0] * gradient(b)[0] + epsilon * gradient(a)[1] * gradient(b)[1]) / 4;
  }
  return sum;
}

/// mass I - div(K grad u) on n x n points inside the unit square, with u = 0 on its edge.
/// K is 1 along the direction angleAt(x, y), and epsilon across it.
template <class AngleField>
Teuchos::RCP<Matrix> diffusionMatrix(int n, const AngleField& angleAt, double epsilon, double mass = 0) {
  const auto map = Teuchos::rcp(new Tpetra::Map<>(static_cast<Id>(n) * n, 0, Tpetra::getDefaultComm()));
  auto A = Teuchos::rcp(new Matrix(map, 16));
  for (Id row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    for (int own = 0; own < 4; ++own) {
      const int left = static_cast<int>(row % n) - own % 2;
      const int bottom = static_cast<int>(row / n) - own / 2;
      const double angle = angleAt((left + 1.5) / (n + 1), (bottom + 1.5) / (n + 1));
      for (int other = 0; other < 4; ++other) {
        const int i = left + other % 2;
        const int j = bottom + other / 2;
        if (i >= 0 && i < n && j >= 0 && j < n) {
          const Id column = i + static_cast<Id>(n) * j;
          const double value = elementEntry(own, other, angle, epsilon) + (own == other ? mass / 4 : 0);
          A->insertGlobalValues(row, 1, &value, &column);
        }
      }
    }
  }
  A->fillComplete();
  return A;
}
