#include "support/HardMatrices.hpp"

#include <cmath>

namespace Loxos::Testing {

Rows closedFieldLines(int side, double ratio, bool isFloating, MPI_Comm comm) {
  const auto isInside = [=](long long x, long long y) { return x >= 0 && x < side && y >= 0 && y < side; };
  const auto fillRow = [=](long long id, StencilRow& row) {
    for (int own = 0; own < 4; ++own) {
      const long long left = id % side - own % 2;
      const long long bottom = id / side - own / 2;
      if (isFloating && !(isInside(left, bottom) && isInside(left + 1, bottom + 1))) {
        continue;
      }
      const double x = M_PI * ((static_cast<double>(left) + 1.5) / (side + 1) - 0.5);
      const double y = M_PI * ((static_cast<double>(bottom) + 1.5) / (side + 1) - 0.5);
      const double angle = std::atan2(-std::sin(x) * std::cos(y), std::cos(x) * std::sin(y));
      const auto along = [=](int corner) {
        return (corner % 2 - 0.5) * std::cos(angle) + (corner < 2 ? -0.5 : 0.5) * std::sin(angle);
      };
      for (int other = 0; other < 4; ++other) {
        const double across = other == own ? 1 : (other + own == 3 ? 0 : -0.5);
        if (isInside(left + other % 2, bottom + other / 2)) {
          row.emplace_back(left + other % 2 + side * (bottom + other / 2),
                           (ratio - 1) * along(own) * along(other) + across);
        }
      }
    }
  };
  return {static_cast<long long>(side) * side, fillRow, comm};
}

Rows fivePoints(long long side, const Coupling& coupling) {
  return {side * side, [&](long long id, StencilRow& row) {
            const long long x = id % side;
            const long long y = id / side;
            double diagonal = 0;
            for (const auto& [dx, dy] : std::vector{std::pair(0, -1), {-1, 0}, {1, 0}, {0, 1}}) {
              diagonal += coupling(x, y, dx, dy);
              if (x + dx >= 0 && x + dx < side && y + dy >= 0 && y + dy < side) {
                row.emplace_back(id + dx + dy * side, -coupling(x, y, dx, dy));
              }
            }
            row.emplace_back(id, diagonal);
          }};
}

Rows sandLenses(long long side, double shale) {
  const auto conductivity = [=](long long x, long long y) {
    const bool isSand = x < 0 || (x > 2 && y > 2 && x < side - 3 && y < side - 3 &&
                                  noiseAt(5, x / 4 + side * (y / 3)) > 0.35);
    return isSand || x == 0 ? 1.0 : shale;
  };
  return fivePoints(side, [=](long long x, long long y, int dx, int dy) {
    return 2 / (1 / conductivity(x, y) + 1 / conductivity(x + dx, y + dy));
  });
}

Rows randomWeights(long long side, double weakest) {
  return fivePoints(side, [=](long long x, long long y, int dx, int dy) {
    const long long edge = (2 * x + dx + 1) + 3 * side * (2 * y + dy + 1);
    return std::pow(weakest, (1 + noiseAt(6, edge)) / 2);
  });
}

Rows flowAcrossTheField(long long side, double ratio, double peclet) {
  return fivePoints(side, [=](long long x, long long /*y*/, int dx, int dy) {
    const bool leavesAlongField = x + dx < 0 || x + dx >= side;
    return dx != 0 ? (leavesAlongField ? 0.0 : ratio) : (dy < 0 ? 1 + peclet : 1.0);
  });
}

Rows elasticStrip(long long length, long long width, bool isClamped) {
  constexpr double poissonRatio = 0.3;
  // The integral over a unit square of d_a N_p d_b N_q, where bit 0 of a corner is its x and bit 1 its y.
  const auto integral = [](int p, int a, int q, int b) {
    const auto slope = [](int corner, int axis) { return (corner >> axis & 1) == 1 ? 1.0 : -1.0; };
    const double across = a != b ? 0.25 : (slope(p, 1 - a) == slope(q, 1 - a) ? 1.0 / 3 : 1.0 / 6);
    return slope(p, a) * slope(q, b) * across;
  };
  const long long firstColumn = isClamped ? 1 : 0;
  const auto fillRow = [=](long long id, StencilRow& row) {
    const int a = static_cast<int>(id % 2);
    for (int p = 0; p < 4; ++p) {
      const long long x = id / 2 / (width + 1) + firstColumn - p % 2;
      const long long y = id / 2 % (width + 1) - p / 2;
      for (int k = 0; k < 8 && x >= 0 && x < length && y >= 0 && y < width; ++k) {
        const int q = k / 2;
        const int b = k % 2;
        const double gradients = a == b ? integral(p, 0, q, 0) + integral(p, 1, q, 1) : 0.0;
        if (const long long column = x + q % 2 - firstColumn; column >= 0) {
          row.emplace_back(2 * (column * (width + 1) + y + q / 2) + b,
                           poissonRatio * integral(p, a, q, b) +
                               (1 - poissonRatio) / 2 * (gradients + integral(p, b, q, a)));
        }
      }
    }
  };
  return {2 * (length + 1 - firstColumn) * (width + 1), fillRow};
}

Rows withRowsScaled(Rows A, const std::function<double(long long)>& factor) {
  for (std::int64_t i = 0; i < A.numOwned(); ++i) {
    for (auto k = A.offsets[i]; k < A.offsets[i + 1]; ++k) {
      A.values[k] *= factor(A.first + i);
    }
  }
  return A;
}

Rows withUnknownsScaled(Rows A, const std::function<double(long long)>& factor) {
  for (std::size_t k = 0; k < A.values.size(); ++k) {
    A.values[k] *= factor(A.columns[k]);
  }
  return withRowsScaled(std::move(A), factor);
}

}  // namespace Loxos::Testing
