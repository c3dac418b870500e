#include <numeric>

#include "setup/strength/StrongestCouplings.hpp"
#include "sparse/CanonicalRows.hpp"
#include "sparse/DenseEigenproblems.hpp"
#include "sparse/EnvelopeCholesky.hpp"
#include "sparse/RowBuilder.hpp"
#include "sparse/Transpose.hpp"
#include "sparse/TripleProduct.hpp"
#include "support/CoreFixtures.hpp"
#include "support/DenseReference.hpp"

namespace Loxos::Testing {
namespace {

TEST(SerialSparse, TransposeAndTripleProductMatchDenseArithmetic) {
  const Dense A = randomDefinite(50, 1, 0.1);
  const Dense P = randomDense(50, 20, 2, 0.1);
  const SparseRows R = transposeRows(toSparse(P), {0, 20}, Content::Values);
  expectNear(toDense(R, 50), transposed(P), 0);
  expectNear(toDense(tripleProduct(R, {toSparse(A), {}}, {toSparse(P), {}}, 50, 20), 20),
             product(transposed(P), product(A, P)), 1e-13);
}

SparseRows lowerTriangle(const Chunks& chunks, double guess) {
  return buildRows("triangle", chunks, Content::Values, guess, [=](int, int i, RowWriter& out) {
    for (int j = 0; j < 7; ++j) {
      out.addIf(j <= i, j, 10 * i + j + 1);
    }
  });
}

TEST(SerialSparse, RowsAreBuiltWhateverTheGuessAndTheChunks) {
  Dense expected(7, std::vector<double>(7, 0.0));
  for (int i = 0; i < 7; ++i) {
    std::iota(expected[i].begin(), expected[i].begin() + i + 1, 10 * i + 1);
  }
  for (const int numChunks : {1, 3}) {
    for (const double guess : {0.0, 28.0, 500.0}) {
      expectNear(toDense(lowerTriangle(Chunks(7, numChunks), guess), 7), expected, 0);
    }
  }
}

TEST(SerialSparse, ASampleOfRowsSizesTheWholeAlsoWhereLengthsRepeat) {
  constexpr int n = 1 << 19;
  for (const int numChunks : {1, 8, 64}) {
    const double estimate = estimateEntries(Chunks(n, numChunks), [=](int, int i, RowWriter& out) {
      for (int j = 0; j < 5 + 2 * (i % 4); ++j) {
        out.add(j, 1);
      }
    });
    EXPECT_GT(estimate, 8.0 * n) << numChunks;
    EXPECT_LT(estimate, 1.3 * 8 * n) << numChunks;
  }
}

TEST(SerialSparse, SearchFollowsTheLargestNegativeCouplings) {
  const Dense A{{1, -0.5, 0.6, -0.2, -0.19, -0.1, -0.9}};
  const auto excluded = tabulate<bool>("excluded", 7, [=](int j) { return j == 6; });
  const auto smooth = filled("smooth", 7, 1.0F);
  expectNear(toDense(strongestCouplings(toSparse(A), smooth, excluded, {2}), 7), {{0, 1, 0, 1, 1, 0, 0}}, 0);
  expectNear(toDense(strongestCouplings(toSparse(A), smooth, excluded, {0}), 7), {{0, 1, 1, 1, 1, 1, 0}}, 0);
}

TEST(SerialSparse, SearchTreatsEachRowOfABatchAsIfItWereAlone) {
  constexpr int n = 21;
  const Dense A = randomDefinite(n, 3, 0.4);
  const auto excluded = tabulate<bool>("excluded", n, [=](int j) { return j == 9; });
  const auto smooth = tabulate<float>("smooth", n, [](int j) { return j % 5 == 0 ? -1.0F : 2.0F; });
  const Dense together = toDense(strongestCouplings(toSparse(A), smooth, excluded, {2}), n);
  EXPECT_EQ(together[9], std::vector(n, 0.0));
  for (int i = 0; i < n; ++i) {
    Dense alone(i + 1, std::vector(n, 0.0));
    alone[i] = A[i];
    EXPECT_EQ(toDense(strongestCouplings(toSparse(alone), smooth, excluded, {2}), n)[i], together[i]) << i;
    EXPECT_EQ(together[i][i] + together[i][9], 0) << i;
  }
}

TEST(SerialCholesky, MatchesGaussianElimination) {
  for (const double share : {0.0, 0.02, 0.5}) {
    const Dense A = randomDefinite(60, 3, share);
    std::vector<double> x = randomDense(1, 60, 4)[0];
    const std::vector<double> expected = solveDense(A, x);
    EnvelopeCholesky(toGrowingRows(toSparse(A)), std::vector(60, 1.0), 1e-12).solve(x.data());
    expectNear({x}, {expected}, 1e-10);
  }
}

TEST(SerialCholesky, SolvesAConsistentSingularSystemAndSeesAnIndefiniteOne) {
  const Dense singular{{1, -1, 0}, {-1, 1, 0}, {0, 0, 1}};
  std::vector<double> x{2, -2, 3};
  EnvelopeCholesky(toGrowingRows(toSparse(singular)), {1, 1, 1}, 1e-12).solve(x.data());
  expectNear(product({x}, singular), {{2, -2, 3}}, 1e-14);
  EXPECT_DOUBLE_EQ(EnvelopeCholesky(toGrowingRows(toSparse({{1, 2}, {2, 1}})), {1, 1}, 1e-12).leastEnergy(),
                   -3.0 / 5);
}

TEST(SerialSparse, CanonicalRowsAreSortedSummedAndFreeOfZeros) {
  const int offsets[] = {0, 6, 6, 8};
  const int columns[] = {2, 0, 2, 1, 1, 3, 1, 0};
  const double values[] = {1, 5, 2, 4, -4, 0, 7, 8};
  const SparseRows rows =
      canonicalRows<int>({3, offsets, columns, values}, toArray("index", std::vector{1, 0, 2, 3}));
  EXPECT_EQ(toVector(rows.offsets), (std::vector{0, 2, 2, 4}));
  EXPECT_EQ(toVector(rows.columns), (std::vector{1, 2, 0, 1}));
  EXPECT_EQ(toVector(rows.values), (std::vector{5.0, 3.0, 7.0, 8.0}));
}

TEST(SerialSparse, CanonicalRowsShareColumnsOnlyIfNoneWouldChange) {
  const int offsets[] = {0, 2, 2, 5};
  const auto shares = [&](const std::vector<int>& given, const std::vector<double>& values,
                          const std::vector<int>& index) {
    const auto columns = toArray("columns", given);
    const BorrowedRows<int> rows{3, offsets, columns.data(), values.data()};
    const SparseRows copy = canonicalRows(rows, toArray("index", index));
    const SparseRows result = canonicalRows(rows, toArray("index", index), columns);
    EXPECT_EQ(toVector(result.offsets), toVector(copy.offsets));
    EXPECT_EQ(toVector(result.columns), toVector(copy.columns));
    EXPECT_EQ(toVector(result.values), toVector(copy.values));
    EXPECT_NE(result.values.data(), values.data());
    return result.columns.data() == columns.data();
  };
  EXPECT_TRUE(shares({0, 2, 0, 1, 2}, {1, 2, 3, 4, 5}, {0, 1, 2}));
  EXPECT_FALSE(shares({0, 2, 0, 1, 2}, {1, 2, 3, 4, 5}, {0, 2, 1}));
  EXPECT_FALSE(shares({0, 2, 0, 1, 2}, {0, 2, 3, 4, 5}, {0, 1, 2}));
  EXPECT_FALSE(shares({0, 2, 0, 1, 2}, {1, 2, 3, 4, 0}, {0, 1, 2}));
  EXPECT_FALSE(shares({0, 2, 0, 2, 1}, {1, 2, 3, 4, 5}, {0, 1, 2}));
  EXPECT_FALSE(shares({0, 0, 0, 1, 2}, {1, 2, 3, 4, 5}, {0, 1, 2}));
}

TEST(SerialSparse, LapackSolvesASmallEigenproblemAndItsFailureIsAnInternalError) {
  const GrowingRows A = toGrowingRows(toSparse({{2, -1}, {-1, 2}}));
  const std::vector<double> vectors = generalizedEigenvectors(A, toGrowingRows(toSparse({{2, 0}, {0, 2}})));
  expectNear({{vectors[0] * vectors[1], vectors[2] * vectors[3]}}, {{0.25, -0.25}}, 1e-15);
  const GrowingRows indefinite = toGrowingRows(toSparse({{1, 2}, {2, 1}}));
  EXPECT_THROW(generalizedEigenvectors(A, indefinite), InternalError);
  expectError([&] { generalizedEigenvectors(A, indefinite); }, {"DSYGV", "info = 4"});
}

}  // namespace
}  // namespace Loxos::Testing
