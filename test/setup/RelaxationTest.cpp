#include <numeric>

#include "setup/coarsening/CompatibleSweep.hpp"
#include "setup/vectors/BlockKernels.hpp"
#include "setup/vectors/PolynomialRelaxation.hpp"
#include "support/CoreFixtures.hpp"
#include "support/DenseReference.hpp"

namespace Loxos::Testing {
namespace {

TEST(SerialRelaxation, DecayOneIsChebyshevOfTheFourthKind) {
  for (const double eigenvalue : {0.01, 0.3, 0.97}) {
    double previous = 1;
    double value = 1;
    for (int degree = 1; degree <= 8; ++degree) {
      const PolynomialStep step = polynomialStep(degree, 1);
      previous =
          std::exchange(value, value + step.momentum * (value - previous) - step.length * eigenvalue * value);
      const double angle = std::acos(1 - 2 * eigenvalue);
      EXPECT_NEAR(value, std::sin((degree + 0.5) * angle) / std::sin(angle / 2) / (2 * degree + 1), 1e-12);
    }
  }
}

TEST(SerialRelaxation, PolynomialSweepMatchesDenseArithmetic) {
  const Dense A = randomDefinite(40, 1, 0.2);
  for (const int count : {5, 16, 20}) {
    const Dense v = randomDense(40, count, 2);
    Dense expected = randomDense(40, count, 3);
    const VectorBlock older = toBlock(expected);
    PolynomialRelaxation(toSparse(A)).sweep({0.4, 1.3}, toBlock(v), older);
    const Dense Av = product(A, v);
    for (int i = 0; i < 40; ++i) {
      const double rowNorm =
          std::accumulate(A[i].begin(), A[i].end(), 0.0, [](double s, double a) { return s + std::fabs(a); });
      for (int c = 0; c < count; ++c) {
        expected[i][c] = v[i][c] + 0.4 * (v[i][c] - expected[i][c]) - 1.3 * Av[i][c] / rowNorm;
      }
    }
    expectNear(toDense(older), expected, 1e-5);
  }
}

TEST(SerialRelaxation, GaussSeidelOnABlockMatchesTheTextbook) {
  const Dense A = randomDefinite(40, 4, 0.2);
  const Dense b = randomDense(40, 20, 5);
  Dense x = randomDense(40, 20, 6);
  const VectorBlock block = toBlock(x);
  std::vector<int> rows = ascending(40);
  for (const bool isBackward : {false, true}) {
    gaussSeidelSweep(toSparse(A), toBlock(b), block, isBackward);
    referenceSweep(A, b, rows, x);
    expectNear(toDense(block), x, 1e-5);
    std::reverse(rows.begin(), rows.end());
  }
}

TEST(SerialRelaxation, CompatibleSweepTouchesOnlyTheListedRows) {
  const Dense A = randomDefinite(20, 7, 0.3);
  Dense u = randomDense(20, 1, 8);
  const auto array = toArray("u", transposed(u)[0]);
  const std::vector<int> rows{1, 2, 5, 11, 12, 19};
  gaussSeidelSweep(toSparse(A), toArray("rows", rows), array);
  referenceSweep(A, Dense(20, {0.0}), rows, u);
  expectNear({toVector(array)}, transposed(u), 1e-14);
}

TEST(SerialRelaxation, ProductsMatchDenseArithmetic) {
  const Dense A = randomDefinite(30, 9, 0.2);
  const Dense v = randomDense(30, 19, 10);
  const VectorBlock Av(30, 19);
  multiply(toSparse(A), toBlock(v), Av);
  expectNear(toDense(Av), product(A, v), 1e-5);
  const Dense gram = product(transposed(v), product(A, v));
  const std::vector<double> energies = innerProducts(30, toBlock(v), Av);
  for (int c = 0; c < 19; ++c) {
    EXPECT_NEAR(energies[c], gram[c][c], 1e-4);
  }
}

}  // namespace
}  // namespace Loxos::Testing
