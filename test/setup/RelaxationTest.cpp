#include <atomic>
#include <numeric>

#include "setup/coarsening/CompatibleSweep.hpp"
#include "setup/rich/RoundingTest.hpp"
#include "setup/vectors/BlockKernels.hpp"
#include "setup/vectors/PolynomialRelaxation.hpp"
#include "setup/vectors/Sweeps.hpp"
#include "setup/vectors/Wavefront.hpp"
#include "support/CoreFixtures.hpp"
#include "support/DenseReference.hpp"
#include "support/PretendedThreads.hpp"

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

TEST(SerialRelaxation, ThePolynomialMatchesDenseArithmetic) {
  constexpr int n = 41;
  const Dense A = randomDefinite(n, 1, 0.2);
  const Partition partition(std::make_shared<Communicator>(), n);
  const Matrix matrix{partition, Halo(partition, {}), toSparse(A)};
  for (const int count : {5, 16, 20}) {
    Dense v = randomDense(n, count, 2);
    VectorBlock block = toBlock(v);
    VectorBlock spare = toBlock(Dense(n, std::vector<double>(count, NAN)));
    VectorBlock portable = toBlock(v);
    relaxByPolynomialOnDevice(matrix, rowNormsOf(matrix).inverses, 3, false, portable);
    relaxByPolynomial(matrix, rowNormsOf(matrix).inverses, 3, block, spare);
    Dense older = v;
    for (int degree = 1; degree <= 3; ++degree, std::swap(v, older)) {
      const PolynomialStep step = polynomialStep(degree, VectorTuning::polynomialDecay);
      const Dense Av = product(A, v);
      for (int i = 0; i < n; ++i) {
        const double rowNorm = std::accumulate(A[i].begin(), A[i].end(), 0.0,
                                               [](double s, double a) { return s + std::fabs(a); });
        for (int c = 0; c < count; ++c) {
          older[i][c] = v[i][c] + step.momentum * (v[i][c] - older[i][c]) - step.length * Av[i][c] / rowNorm;
        }
      }
    }
    expectNear(toDense(block), v, 1e-5);
    expectNear(toDense(portable), v, 1e-5);
  }
}

// The alternating vector has the eigenvalue `least`.
TEST(SerialRelaxation, DoublePrecisionIsForLowModesThatTheNearNullVectorDoesNotCover) {
  constexpr int n = 40;
  const Partition partition(std::make_shared<Communicator>(), n);
  const auto precisionWith = [&](double least, float nearNullAtOdd) {
    Dense A(n, std::vector<double>(n, 0.0));
    Dense vectors;
    for (int i = 0; i < n; ++i) {
      A[i][i] = 1 + least;
      A[i][(i + 1) % n] = A[(i + 1) % n][i] = 0.5;
      vectors.emplace_back(packSize, i % 2 == 0 ? 1 : -1);
      vectors.back().resize(2 * packSize, 1);  // rougher vectors follow
    }
    return precisionFor(
        {partition, Halo(partition, {}), toSparse(A)}, toBlock(vectors),
        tabulate<float>("nearNull", n, [=](int i) { return i % 2 == 0 ? 1 : nearNullAtOdd; }));
  };
  EXPECT_EQ(precisionWith(1e-9, 1), Precision::Double);
  EXPECT_EQ(precisionWith(1e-9, -1), Precision::Single);
  EXPECT_EQ(precisionWith(1e-4, 1), Precision::Single);
}

// Column n is a ghost of the middle row. Each point holds the number of steps that it has taken.
TEST(SerialRelaxation, AWavefrontGivesEveryRowEachStepWithTheValuesOfTheOneBefore) {
  constexpr int n = 20000;
  constexpr int steps = 27;
  for (const auto& [band, threads] : std::vector{std::pair(1, 1), {300, 1}, {300, 3}, {9000, 2}}) {
    const PretendedThreads pretence(threads);
    GrowingRows rows;
    for (int i = 0; i < n; ++i) {
      rows.columns.insert(rows.columns.end(),
                          {i < band ? i : i - band, i + band < n ? i + band : i, i == n / 2 ? n : i});
      rows.endRow();
    }
    std::array<std::vector<int>, 2> taken{std::vector(n + 1, 0), std::vector(n + 1, -1)};
    taken[0][n] = -1;
    std::atomic<int> faults = 0;
    Wavefront(toSparseRows(rows))
        .run(
            steps, [&](int step) { taken[step % 2][n] = step; },
            [&](const Wavefront::Task& task) {
              for (int k = rows.offsets[task.rows.begin]; k < rows.offsets[task.rows.end]; ++k) {
                faults += taken[task.step % 2][rows.columns[k]] == task.step ? 0 : 1;
                taken[1 - task.step % 2][k / 3] = task.step + 1;
              }
            });
    EXPECT_EQ(faults, 0) << "band " << band;
    EXPECT_EQ(std::count(taken[steps % 2].begin(), taken[steps % 2].end(), steps), n);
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
