#include <thread>

#include "base/BoundsCheck.hpp"
#include "cycle/storage/Reordering.hpp"
#include "cycle/storage/Workspace.hpp"
#include "support/CoreFixtures.hpp"
#include "support/DenseReference.hpp"

namespace Loxos::Testing {
namespace {

/// A dense block of right-hand sides in a sweep order.
class Ordered {
 public:
  Ordered(const SweepOrder& order, const Dense& values, int numCopies = 0)
      : order_(order),
        width_(static_cast<int>(values[0].size())),
        data_(zeros<double>("x", startOf(order.firstGhost() + numCopies, width_))) {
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
  const auto isCoarse = tabulate<bool>("isCoarse", n, [=](int i) { return i % 3 == 0; });
  const SweepOrder order = orderForSweeps(toSparse(A), n, isCoarse, ordering);
  const SlicedOperator sliced = sliceOperator(toSparse(A), order, {});
  std::vector<int> rows = ascending(n);
  if (ordering == SweepOrdering::Coloured) {
    const std::vector<int> position = toVector(order.positionOf);
    std::sort(rows.begin(), rows.end(), [&](int i, int j) { return position[i] < position[j]; });
    EXPECT_TRUE(std::is_partitioned(rows.begin(), rows.end(), [](int i) { return i % 3 == 0; }));
  }
  const Dense b = randomDense(n, width, 12);
  Dense x;
  const Ordered orderedB(order, b);
  const Ordered orderedX(order, randomDense(n, width, 13));
  for (const Sweep sweep : {Sweep::ForwardFromZero, Sweep::Backward, Sweep::Forward}) {
    x = sweep == Sweep::ForwardFromZero ? Dense(n, std::vector<double>(width, 0.0)) : x;
    sweepSlices(sliced, order, interiorPhase, sweep, orderedB.vectors(), orderedX.vectors());
    referenceSweep(A, b, sweep != Sweep::Backward ? rows : std::vector(rows.rbegin(), rows.rend()), x);
    expectNear(orderedX.dense(), x, 1e-6);
  }
  const SliceSet all;
  residualSlices(sliced, all, 0, orderedB.vectors(), -1, orderedX.vectors(), orderedB.vectors());
  expectNear(orderedB.dense(), product(A, x), 1e-6);
  const Dense M = randomDense(n, n, 14, 0.1);
  setToZero(order.numPositions(), orderedB.vectors());
  addProduct(sliceRows(toSparse(M), order, order), all, 1, orderedX.vectors(), orderedB.vectors());
  expectNear(orderedB.dense(), product(M, x), 1e-5);
}

TEST(SerialSlices, SweepsAndProductsMatchTheTextbook) {
  for (const SweepOrdering ordering : {SweepOrdering::Natural, SweepOrdering::Coloured}) {
    checkSlicedSweeps(ordering, 1);
    checkSlicedSweeps(ordering, blockWidth);
  }
}

TEST(SerialSlices, DoublePrecisionKeepsEveryProductAndSweep) {
  constexpr int n = 60;
  const Dense A = randomDefinite(n, 20, 0.1);
  const SweepOrder order = orderForSweeps(toSparse(A), n, {}, SweepOrdering::Coloured);
  const SlicedOperator sliced = sliceOperator(toSparse(A), order, {}, Precision::Double);
  const Dense solution = randomDense(n, 1, 21);
  const Ordered x(order, solution);
  const Ordered image(order, Dense(n, {0.0}));
  residualSlices(sliced, {}, 0, x.vectors(), -1, x.vectors(), image.vectors());
  expectNear(image.dense(), product(A, solution), 1e-13);
  sweepSlices(sliced, order, interiorPhase, Sweep::Backward, image.vectors(), x.vectors());
  expectNear(x.dense(), solution, 1e-13);
}

TEST(SerialSlices, EightLargeCliquesShareTheirSlices) {
  constexpr int clique = 100;
  constexpr int n = sliceHeight * clique;
  Dense A(n, std::vector<double>(n, 0.0));
  for (int i = 0; i < n; ++i) {
    std::fill_n(A[i].begin() + (i - i % clique), clique, 1.0);
  }
  EXPECT_EQ(orderForSweeps(toSparse(A), n, {}, SweepOrdering::Coloured).numSlices(), clique);
}

TEST(SerialSlices, ALargeCliqueGetsASliceForEachRow) {
  constexpr int n = 150;
  const SweepOrder order =
      orderForSweeps(toSparse(Dense(n, std::vector<double>(n, 1.0))), n, {}, SweepOrdering::Coloured);
  EXPECT_EQ(order.numSlices(), n);
}

TEST(SerialSlices, SinglePrecisionKeepsTheNullVector) {
  const Dense A{{1, -0.7, -0.3}, {-0.7, 1, -0.3}, {-0.3, -0.3, 1}};
  const SweepOrder order = orderForSweeps(toSparse(A), 3, {}, SweepOrdering::Coloured);
  const Ordered ones(order, Dense(3, {1.0}));
  const Ordered image(order, Dense(3, {0.0}));
  residualSlices(sliceOperator(toSparse(A), order, filled("smooth", 3, 1.0F)), {}, 0, ones.vectors(), -1,
                 ones.vectors(), image.vectors());
  expectNear(image.dense(), {{0}, {0}, {0.4}}, 1e-15);
}

/// Cuts the slices into three chunks, as three threads would.
SweepOrder inThreeChunks(SweepOrder order) {
  const int numSlices = order.numSlices();
  order.chunks = Chunks(length(order.positionOf), 3);
  order.phaseSlices =
      tabulate<int>("bounds", 3 * numPhases + 1, [=](int k) { return k * numSlices / (3 * numPhases); });
  return order;
}

/// After so many forward sweeps, which tell the restriction what they know.
void checkRestriction(int sweeps, int width) {
  constexpr int n = 75;
  const Dense A = randomDefinite(n, 15, 0.08);
  const Dense P = randomDense(n, n, 16, 0.06);
  const SweepOrder order = orderForSweeps(toSparse(A), n, {}, SweepOrdering::Coloured);
  const SlicedOperator sliced = sliceOperator(toSparse(A), order, {});
  const SlicedRows slicedP = sliceRows(toSparse(P), order, order);
  const ChunkCopies copies = separateChunks(slicedP, inThreeChunks(order), order.firstGhost());
  EXPECT_GT(length(copies.originals), n / 2);
  expectNear(toDense(unsliceRows(slicedP, copies, order, order), n), P, 1e-7);

  Dense residual = randomDense(n, width, 17);
  const Ordered b(order, residual);
  const Ordered x(order, randomDense(n, width, 18));
  for (int k = 0; k < sweeps; ++k) {
    const Sweep sweep = k == 0 ? Sweep::ForwardFromZero : Sweep::Forward;
    sweepSlices(sliced, order, interiorPhase, sweep, b.vectors(), x.vectors());
  }
  const Dense Ax = product(A, x.dense());
  for (int i = 0; i < n; ++i) {
    std::transform(residual[i].begin(), residual[i].end(), Ax[i].begin(), residual[i].begin(),
                   std::minus<>());
  }
  const Ordered coarse(order, residual, length(copies.originals));
  setToZero(copies.end(), coarse.vectors());
  restrictSlices(sliced, slicedP, inThreeChunks(order), {},
                 sweeps == 1 ? Iterate::AfterFirstSweep : Iterate::Any, b.vectors(), x.vectors(),
                 coarse.vectors());
  addCopiesToOriginals(copies, coarse.vectors());
  expectNear(coarse.dense(), product(transposed(P), residual), 1e-5);

  refreshCopies(copies, coarse.vectors());
  setToZero(order.numPositions(), x.vectors());
  addProduct(slicedP, {}, 1, coarse.vectors(), x.vectors());
  expectNear(x.dense(), product(P, coarse.dense()), 1e-5);
}

TEST(SerialSlices, TheResidualIsRestrictedThroughTheRowsOfP) {
  for (const int sweeps : {0, 1, 2}) {
    checkRestriction(sweeps, 1);
    checkRestriction(sweeps, blockWidth);
  }
}

TEST(SerialSlices, NoTwoChunksWriteToOnePlace) {
  const SparseRows M = toSparse(randomDefinite(90, 19, 0.05));
  const SweepOrder order = inThreeChunks(orderForSweeps(M, 90, {}, SweepOrdering::Coloured));
  const SlicedRows sliced = sliceRows(M, order, order);
  std::vector<int> writer(separateChunks(sliced, order, order.firstGhost()).end(), -1);
  for (int chunk = 0; chunk < 3; ++chunk) {
    for (int slice = order.slicesOf(chunk).begin; slice < order.slicesOf(chunk).end; ++slice) {
      for (auto k = sliced.start(slice); k < sliced.start(slice + 1); ++k) {
        const int before = std::exchange(writer.at(sliced.column(slice, k)), chunk);
        EXPECT_TRUE(before == -1 || before == chunk) << "place " << sliced.column(slice, k);
      }
    }
  }
}

TEST(SerialSlices, ColumnsMayBeConsecutiveNearOrFarApart) {
  constexpr int n = 70000;
  const auto partnerOf = [](int i) { return i < 800 ? n - 1 - i : (i < 1600 ? i + 3 : i - i % 3); };
  GrowingRows diagonal;
  GrowingRows M;
  for (int i = 0; i < n; ++i) {
    diagonal.columns.push_back(i);
    diagonal.endRow();
    M.columns.insert(M.columns.end(), {i, partnerOf(i)});
    M.values.insert(M.values.end(), {1, 2});
    M.endRow();
  }
  const SweepOrder order = orderForSweeps(toSparseRows(diagonal), n, {}, SweepOrdering::Coloured);
  const SlicedRows sliced = sliceRows(toSparseRows(M), order, order);
  EXPECT_EQ(sliced.heads(0).shape, SlicedRows::Shape::Wide);
  EXPECT_EQ(sliced.heads(150).shape, SlicedRows::Shape::Consecutive);
  EXPECT_EQ(sliced.heads(250).shape, SlicedRows::Shape::Narrow);

  const Dense values = randomDense(n, 1, 22);
  Dense expected = values;
  for (int i = 0; i < n; ++i) {
    expected[i][0] += values[i][0] + 2 * values[partnerOf(i)][0];
  }
  const Ordered x(order, values);
  const Ordered y(order, values);
  addProduct(sliced, {}, 1, x.vectors(), y.vectors());
  expectNear(y.dense(), expected, 1e-14);
}

TEST(SerialSlices, OtherValuesFitTheSameStorageWhateverTheirDiagonal) {
  constexpr int n = 60;
  Dense A = randomDefinite(n, 20, 0.1);
  const SweepOrder order = orderForSweeps(toSparse(A), n, {}, SweepOrdering::Coloured);
  const SlicedOperator sliced = sliceOperator(toSparse(A), order, {});
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      A[i][j] *= (1 + i % 3) * (1 + j % 3);
    }
  }
  refillOperator(sliced, toSparse(A), order, filled("smooth", n, 1.0F));
  const Ordered x(order, randomDense(n, 1, 21));
  const Ordered image(order, Dense(n, {0.0}));
  residualSlices(sliced, {}, 0, x.vectors(), -1, x.vectors(), image.vectors());
  expectNear(image.dense(), product(A, x.dense()), 1e-5);
}

TEST(SerialSlices, ADebugBuildStopsAtAPatternThatIsNotSymmetric) {
  if (!checksBounds) {
    GTEST_SKIP() << "a release build has no such checks";
  }
  GTEST_FLAG_SET(death_test_style, "fast");
  const SparseRows A = toSparse({{1, 1e-17}, {0, 1}});
  const auto slice = [&] { sliceOperator(A, orderForSweeps(A, 2, {}, SweepOrdering::Coloured), {}); };
  // OpenMP's threads do not survive the fork, and a new thread gets a team of its own.
  EXPECT_DEATH(std::thread(slice).join(), "slice");
}

}  // namespace
}  // namespace Loxos::Testing
