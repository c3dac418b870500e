#include "base/Entrywise.hpp"
#include "base/Random.hpp"
#include "cycle/storage/Operators.hpp"
#include "support/DenseReference.hpp"
#include "support/FinestLevel.hpp"
#include "support/PretendedThreads.hpp"

namespace Loxos::Testing {
namespace {

/// A level in panels, with vectors that lie one after another in the order of the rows.
class PanelLevel {
 public:
  PanelLevel(const ScaledMatrix& level, Precision precision, int width, const Array<float>& nearNull = {})
      : matrix(level),
        layout(layOutPanels(level.A, level.isSymmetric)),
        A(panelOperator(layout, level.A, nearNull, precision)),
        identity(A->transferOf(identityLike(level.A), A->order())),
        width_(width) {
    A->reserve(width);
    identity->reserve(width);
  }

  Array<double> noise(int seed) const {
    return tabulate<double>("noise", width_ * matrix.numRows(), [&](int k) {
      return PointRandom(seed, matrix.partition().first() + k % matrix.numRows())(k / matrix.numRows());
    });
  }

  Array<double> times(const Array<double>& x) const {
    const auto image = copyOf(x);
    for (int c = 0; c < width_; ++c) {
      copyInto(columnOf(image, c), productOf(matrix.A, columnOf(x, c)));
    }
    return image;
  }

  Vectors ordered(const Array<double>& x) {
    Workspace& storage = vectors_.emplace_back();
    storage.reserve(max(A->vectorSize(), identity->vectorSize()), width_);
    toSweepOrder(A->order(), 1, nullptr, {x.data(), matrix.numRows(), width_}, storage(width_));
    return storage(width_);
  }

  Array<double> byRows(Vectors x) const {
    auto rows = noise(0);
    toRowOrder(A->order(), 1, nullptr, x, 0, {rows.data(), matrix.numRows(), width_});
    return rows;
  }

  double distance(Vectors x, const Array<double>& expected) const {
    const auto error = difference(byRows(x), expected);
    return matrix.comm().max(
        maxOver<double>("distance", length(error), [&](int k) { return std::fabs(error(k)); }));
  }

  ScaledMatrix matrix;
  PanelMatrix layout;
  std::shared_ptr<LevelOperator> A;
  std::shared_ptr<Transfer> identity;

 private:
  Array<double> columnOf(const Array<double>& x, int c) const {
    return slice(x, startOf(c, matrix.numRows()), startOf(c + 1, matrix.numRows()));
  }

  int width_;
  std::vector<Workspace> vectors_;
};

void checkAgainstCompressedRows(PanelLevel level, double tolerance) {
  const auto solution = level.noise(1);
  const auto rightHandSide = level.times(solution);
  const Vectors b = level.ordered(rightHandSide);
  const Vectors x = level.ordered(solution);
  const Vectors r = level.ordered(solution);
  level.A->residual(3, b, 2, x, r);
  EXPECT_LT(level.distance(r, rightHandSide), tolerance);
  for (const Sweep sweep : {Sweep::Forward, Sweep::Backward}) {
    level.A->sweep(sweep, b, x);
    EXPECT_LT(level.distance(x, solution), 1000 * tolerance);
  }
  level.A->sweep(Sweep::ForwardFromZero, b, x);
  const auto residual = difference(rightHandSide, level.times(level.byRows(x)));
  for (const Iterate iterate : {Iterate::AfterFirstSweep, Iterate::Any}) {
    level.A->restrictResidual(*level.identity, iterate, b, x, r);
    EXPECT_LT(level.distance(r, residual), 10 * tolerance);
  }
  const Vectors fromZero = level.ordered(times(0.0, solution));
  level.A->sweep(Sweep::Forward, b, fromZero);
  EXPECT_LT(level.distance(fromZero, level.byRows(x)), 1e-11);
}

TEST(Panels, ProductsAndResidualsAreThoseOfCompressedRowsOnAnyThreads) {
  for (const char* name : {"torus-q2", "torus-newton"}) {
    const ScaledMatrix matrix = finestLevelOf(galleryRows({name, 39}));
    for (const int threads : {1, 7}) {
      SCOPED_TRACE(testing::Message() << name << " on " << threads);
      const PretendedThreads pretence(threads);
      checkAgainstCompressedRows({matrix, Precision::Single, 1}, 2e-6);
      checkAgainstCompressedRows({matrix, Precision::Double, 1}, 1e-12);
      checkAgainstCompressedRows({matrix, Precision::Double, blockWidth}, 1e-12);
    }
  }
}

TEST(Panels, TheBackwardSweepIsTheAdjointOfTheForwardOne) {
  const PretendedThreads pretence(7);
  PanelLevel level(finestLevelOf(galleryRows({"torus-q2", 39})), Precision::Single, 1);
  const auto swept = [&](Sweep sweep, const Array<double>& b) {
    const Vectors x = level.ordered(times(0.0, b));
    level.A->sweep(sweep, level.ordered(b), x);
    return level.byRows(x);
  };
  const auto u = level.noise(1);
  const auto v = level.noise(2);
  const Partition& rows = level.matrix.partition();
  EXPECT_NEAR(dot(rows, u, swept(Sweep::Forward, v)) / dot(rows, v, swept(Sweep::Backward, u)), 1, 1e-8);
}

TEST(SerialPanels, ASweepSolvesForTheRowsOfEachPanelTogether) {
  PanelLevel level(finestLevelOf(galleryRows({"torus-newton", 5, std::nullopt, 1e-2})), Precision::Double, 1);
  const int n = level.matrix.numRows();
  const Dense A = toDense(level.matrix.A.rows, n);
  const auto b = level.noise(1);
  const auto expected = level.noise(2);
  const Vectors x = level.ordered(expected);
  level.A->sweep(Sweep::Forward, level.ordered(b), x);
  for (int panel = 0; panel < level.layout.order.numPanels(); ++panel) {
    std::vector<int> rows;
    level.layout.order.forRowsOf(panel, [&](int, int i) { rows.push_back(i); });
    Dense block;
    std::vector<double> residual;
    for (const int i : rows) {
      residual.push_back(b(i) - std::inner_product(A[i].begin(), A[i].end(), expected.data(), 0.0));
      block.emplace_back();
      std::transform(rows.begin(), rows.end(), std::back_inserter(block.back()),
                     [&](int j) { return A[i][j]; });
    }
    const std::vector<double> change = solveDense(block, residual);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      expected(rows[k]) += change[k];
    }
  }
  EXPECT_LT(level.distance(x, expected), 1e-10);
}

TEST(SerialPanels, ASymmetricLevelStoresOneTriangleAndPadsItAboutTwice) {
  const ScaledMatrix matrix = finestLevelOf(galleryRows({"torus-q2", 39}));
  const auto stored = [&](bool isSymmetric) {
    return static_cast<double>(layOutPanels(matrix.A, isSymmetric).values.size());
  };
  const PretendedThreads pretence(1);
  EXPECT_LT(stored(false), 2.3 * matrix.entries);
  EXPECT_LT(stored(true), 0.55 * stored(false));
}

TEST(Panels, SinglePrecisionKeepsTheProductWithTheNearNullVector) {
  const ScaledMatrix matrix = finestLevelOf(galleryRows({"torus-q2", 19}));
  const auto nearNull = matrix.A.columns.withGhosts(
      tabulate<float>("nearNull", matrix.numRows(), [&](int i) { return 1 / matrix.scale(i); }));
  PanelLevel level(matrix, Precision::Single, 1, nearNull);
  const auto v = tabulate<double>("v", matrix.numRows(), [&](int i) { return nearNull(i); });
  const Vectors image = level.ordered(v);
  level.A->residual(0, image, -1, level.ordered(v), image);
  EXPECT_LT(level.distance(image, level.times(v)), 1e-13 * largestMagnitude(matrix.partition(), v));
}

TEST(Panels, APanelThatHoldsAWholeFloatingPartIsStillRelaxed) {
  const Rows triangles(720, [](long long id, StencilRow& row) {
    for (long long other = id - id % 3; other < id - id % 3 + 3; ++other) {
      row.emplace_back(other, other == id ? 2 : -1);
    }
  });
  PanelLevel level(finestLevelOf(triangles), Precision::Single, 1);
  const auto rightHandSide = level.times(level.noise(1));
  const Vectors b = level.ordered(rightHandSide);
  const Vectors x = level.ordered(times(0.0, rightHandSide));
  for (int sweep = 0; sweep < 40; ++sweep) {
    level.A->sweep(Sweep::Forward, b, x);
  }
  level.A->residual(1, b, 1, x, b);
  EXPECT_LT(level.distance(b, times(0.0, rightHandSide)), 1e-10);
}

}  // namespace
}  // namespace Loxos::Testing
