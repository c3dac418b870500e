#include <cmath>

#include "support/HardMatrices.hpp"

namespace Loxos::Testing {
namespace {

const CSolver::Parameters withoutFactorization{{"coarse: max fill", "0"}};

double conductivityWithInclusion(long long x, long long y) {
  return std::hypot(x - 40, y - 40) < 15 ? 1e4 : 1.0;
}

TEST(Symmetry, RowsDividedByADensityHoweverSlight) {
  const Rows withInclusion = fivePoints(80, [](long long x, long long y, int dx, int dy) {
    return 2 / (1 / conductivityWithInclusion(x, y) + 1 / conductivityWithInclusion(x + dx, y + dy));
  });
  for (const Rows& symmetric : {galleryRows({"poisson2d", 80}), withInclusion}) {
    for (const double range : {1e-6, 1e-3, 0.1, 0.5}) {
      const Rows A =
          withRowsScaled(symmetric, [=](long long id) { return 1 / (1 + range * (id % 80) / 80); });
      const CSolver M(A, withoutFactorization);
      EXPECT_EQ(M.figure("is_symmetric"), 0) << range;
      EXPECT_LE(iterationsToTheSolution(A, M), 9) << range;
    }
  }
}

TEST(Symmetry, AFlowThatIsTinyBesideTheConductionAlongTheField) {
  for (const double ratio : {1e2, 1e4, 1e6, 1e8}) {
    for (double peclet = 0.01; peclet < 20; peclet *= 2.2) {
      const Rows A = flowAcrossTheField(64, ratio, peclet);
      const CSolver M(A, withoutFactorization);
      EXPECT_EQ(M.figure("is_symmetric"), 0) << ratio << ", " << peclet;
      EXPECT_LE(iterationsToTheSolution(A, M), 25) << ratio << ", " << peclet;
    }
  }
}

// The thresholds lie at an asymmetry of 1e-3, and at a symmetrizing factor of 1e8.
TEST(Symmetry, ATenthMoreOfTheFlowNeverCostsMuch) {
  for (const double ratio : {1.0, 1e2}) {
    int before = 100;
    for (double peclet = ratio > 1 ? 0.1 : 0.002; peclet < 2; peclet *= 1.1) {
      const Rows A = flowAcrossTheField(48, ratio, peclet);
      const int iterations = iterationsToTheSolution(A, CSolver(A, withoutFactorization));
      EXPECT_LE(iterations, std::min(before + 6, 20)) << ratio << ", " << peclet;
      before = iterations;
    }
  }
}

TEST(Symmetry, CGGoesOnConvergingWhereTheAsymmetryIsSlight) {
  const Rows laplacian = galleryRows({"poisson2d", 80});
  const std::vector<Rows> matrices{
      withRowsScaled(laplacian, [](long long id) { return 1 + 1e-4 * noiseAt(1, id); }),
      withRowsScaled(laplacian, [](long long id) { return 1 + 1e-4 * (id % 80); }),
      galleryRows({"upwind", 80, std::nullopt, std::nullopt, std::nullopt, 1e-3}),
      galleryRows({"recirculation", 80, std::nullopt, std::nullopt, std::nullopt, 1e-3})};
  for (const Rows& A : matrices) {
    const CSolver M(A);
    expectPhrases(M.table(), {"CG is not valid"});
    EXPECT_LE(iterationsToSolve(A, M, A.noise(0)), 15);
    // BiCG needs the transpose.
    Values transposed(A.numOwned());
    check(loxos_apply_transposed(M.raw(), 1, A.noise(1).data(), 0, transposed.data(), 0));
    EXPECT_NEAR(A.dot(transposed, A.noise(2)) / A.dot(A.noise(1), M.apply(A.noise(2))), 1, 1e-10);
  }
}

TEST(Symmetry, RoundingNoiseLeavesCGValidAndTheLevelsAlike) {
  const auto complexityWith = [](double noise) {
    const Rows A = galleryRows({"fe-22", 64}, [=](long long id, StencilRow& row) {
      for (auto& [column, value] : row) {
        value *= 1 + noise * noiseAt(3, id, static_cast<int>(column));
      }
    });
    EXPECT_EQ(CSolver(A).figure("is_symmetric"), 1);
    return CSolver(A).figure("operator_complexity");
  };
  EXPECT_NEAR(complexityWith(1e-15), complexityWith(0), 0.05);
  EXPECT_NEAR(complexityWith(1e-13), complexityWith(0), 0.05);
}

#ifdef LOXOS_TESTS_HAVE_MUMPS

TEST(Symmetry, AnMMatrixWithoutStructureAndWithScaledRows) {
  constexpr long long size = 3000;
  const Rows graph(size, [](long long id, StencilRow& row) {
    double sum = 0;
    const auto shortcutOf = [](long long i) { return i * 1499 % size; };  // it is its own inverse
    for (const long long other : {(id + 1) % size, (id + size - 1) % size, shortcutOf(id)}) {
      const double weight = other == id ? 0.0 : 1 + 0.01 * noiseAt(1, id, static_cast<int>(other));
      row.emplace_back(other, -weight);
      sum += weight;
    }
    row.emplace_back(id, sum + (id == 0 ? 1.0 : 0.0));
  });
  const Rows A = withRowsScaled(graph, [](long long id) { return std::pow(1e3, noiseAt(2, id)); });
  EXPECT_LE(iterationsToTheSolution(A, CSolver(A)), 40);
}

TEST(Symmetry, AJacobianWithSomeNegativeDiagonalsIsNotCalledIndefinite) {
  const Rows A = fivePoints(50, [](long long x, long long y, int dx, int /*dy*/) {
    return x == 25 && y % 10 == 0 && dx > 0 ? -4.0 : 1 + 0.1 * dx;
  });
  EXPECT_LE(iterationsToTheSolution(A, CSolver(A)), 40);
}

#endif

}  // namespace
}  // namespace Loxos::Testing
