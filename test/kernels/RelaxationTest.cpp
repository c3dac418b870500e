#include <numeric>

#include "kernels/DenseReference.hpp"
#include "kernels/PolynomialRelaxation.hpp"
#include "kernels/Relaxation.hpp"
#include "kernels/SliceKernels.hpp"
#include "support/Fixtures.hpp"

namespace Loxos::Testing {
namespace {

void referenceSweep(const Dense& A, const Dense& b, const std::vector<int>& rows, Dense& x) {
  for (const int i : rows) {
    const std::vector<double> Ax = product({A[i]}, x)[0];
    for (std::size_t c = 0; c < Ax.size(); ++c) {
      x[i][c] += b[i][c] - Ax[c];
    }
  }
}

std::vector<int> ascending(int count) {
  std::vector<int> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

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

/// A dense block of right-hand sides in a sweep order.
class Ordered {
 public:
  Ordered(const SweepOrder& order, const Dense& values)
      : order_(order),
        width_(static_cast<int>(values[0].size())),
        data_(zeros<double>("x", startOf(order.firstGhost(), width_))) {
    std::vector<double> columns;
    for (const auto& column : transposed(values)) {
      columns.insert(columns.end(), column.begin(), column.end());
    }
    columns_ = toArray("columns", columns);
    toSweepOrder(order, 1, nullptr, {columns_.data(), length(order.positionOf), width_}, vectors());
  }

  Vectors vectors() const { return {data_.data(), width_}; }

  Dense dense() const {
    const int rows = length(order_.positionOf);
    toRowOrder(order_, 1, nullptr, vectors(), 0, {columns_.data(), rows, width_});
    Dense columns;
    for (int c = 0; c < width_; ++c) {
      columns.push_back(toVector(slice(columns_, startOf(c, rows), startOf(c + 1, rows))));
    }
    return transposed(columns);
  }

 private:
  SweepOrder order_;
  int width_;
  Array<double> data_;
  Array<double> columns_;
};

void checkSlicedSweeps(SweepOrdering ordering, int width) {
  constexpr int n = 75;
  const Dense A = randomDefinite(n, 11, 0.08);
  const auto isCoarse = tabulate<bool>(
      "isCoarse", n, KOKKOS_LAMBDA(int i) { return i % 3 == 0; });
  const SweepOrder order = orderForSweeps(toSparse(A), n, isCoarse, ordering, false);
  const SlicedOperator sliced = sliceOperator(toSparse(A), order, {});
  std::vector<int> rows = ascending(n);
  if (ordering == SweepOrdering::Coloured) {
    const std::vector<int> position = toVector(order.positionOf);
    std::sort(rows.begin(), rows.end(), [&](int i, int j) { return position[i] < position[j]; });
    EXPECT_TRUE(std::is_partitioned(rows.begin(), rows.end(), [](int i) { return i % 3 == 0; }));
  }
  const Dense b = randomDense(n, width, 12);
  Dense x(n, std::vector<double>(width, 0.0));
  const Ordered orderedB(order, b);
  const Ordered orderedX(order, randomDense(n, width, 13));
  for (const Sweep sweep : {Sweep::ForwardFromZero, Sweep::Backward, Sweep::Forward}) {
    sweepSlices(sliced, order, interiorPhase, sweep, orderedB.vectors(), orderedX.vectors());
    referenceSweep(A, b, rows, x);
    expectNear(orderedX.dense(), x, 1e-6);
    std::reverse(rows.begin(), rows.end());
  }
  const SliceSet all{order.numSlices(), nullptr, nullptr};
  residualSlices(sliced, all, 0, orderedB.vectors(), -1, orderedX.vectors(), orderedB.vectors());
  expectNear(orderedB.dense(), product(A, x), 1e-6);
  const Dense M = randomDense(n, n, 14, 0.1);
  multiplySlices(sliceRows(toSparse(M), order, order), all, 1, orderedX.vectors(), false, orderedB.vectors());
  expectNear(orderedB.dense(), product(M, x), 1e-5);
}

TEST(SerialSlices, SweepsAndProductsMatchTheTextbook) {
  for (const SweepOrdering ordering : {SweepOrdering::Natural, SweepOrdering::Coloured}) {
    checkSlicedSweeps(ordering, 1);
    checkSlicedSweeps(ordering, blockWidth);
  }
}

TEST(SerialSlices, ACliqueTooLargeForTheColouringGetsASliceForEachRow) {
  constexpr int n = 150;
  const SweepOrder order =
      orderForSweeps(toSparse(Dense(n, std::vector<double>(n, 1.0))), n, {}, SweepOrdering::Coloured, false);
  EXPECT_EQ(order.numSlices(), n);
}

TEST(SerialSlices, SinglePrecisionKeepsTheNullVector) {
  const Dense A{{1, -0.7, -0.3}, {-0.7, 1, -0.3}, {-0.3, -0.3, 1}};
  const SweepOrder order = orderForSweeps(toSparse(A), 3, {}, SweepOrdering::Coloured, false);
  const Ordered ones(order, Dense(3, {1.0}));
  const Ordered image(order, Dense(3, {0.0}));
  residualSlices(sliceOperator(toSparse(A), order, filled("smooth", 3, 1.0F)),
                 {order.numSlices(), nullptr, nullptr}, 0, ones.vectors(), -1, ones.vectors(),
                 image.vectors());
  expectNear(image.dense(), {{0}, {0}, {0.4}}, 1e-15);
}

}  // namespace
}  // namespace Loxos::Testing
