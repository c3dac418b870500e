#include <cmath>
#include <iomanip>

#include "base/Text.hpp"
#include "support/HardMatrices.hpp"
#include "support/RandomMedia.hpp"

namespace Loxos::Testing {
namespace {

/// A source in the first cell and a sink in the last.
Values acrossTheDomain(const Medium& medium) {
  Values b(medium.size(), 0.0);
  b.front() = 1;
  b.back() = -1;
  return b;
}

Medium mildlyRandom(int side, int seed) {
  Medium medium(side);
  for (int cell = 0; cell < medium.size(); ++cell) {
    medium.conductivity(0, cell) = 1.5 + noiseAt(seed, cell) / 2;
  }
  return medium;
}

/// Of a solve that must converge, beside the direct one of the medium.
double errorAcross(const Medium& medium, const Rows& A, const CSolver& M) {
  const Values b = acrossTheDomain(medium);
  return medium.distance(wholeOf(A, M.solve(ownPartOf(A, b)).x), medium.solveDirectly<long double>(b));
}

TEST(NullVectors, ABarrierAcrossAnInsulatedDomain) {
  const AllowFactorisation allowed;
  for (const double wall : {1e-6, 1e-8, 1e-10}) {
    Medium medium(40);
    for (int column = 0; column < 40; ++column) {
      medium.conductivity(20, column) = wall;
    }
    const Rows A = medium.matrix();
    const CSolver M(A);
    EXPECT_EQ(M.figure("null_vectors"), 1);
    EXPECT_LT(errorAcross(medium, A, M), 1e-5) << wall;
    EXPECT_TRUE(wall < 1e-8 || M.figure("levels") > 1);
  }
}

TEST(NullVectors, ValuesAreJudgedInThePrecisionInWhichTheyCame) {
  const std::pair<double (*)(double), double> roundings[] = {
      {[](double value) -> double { return static_cast<float>(value); }, 1e-5},
      {[](double value) { return std::stod(concat(std::setprecision(6), value)); }, 1e-3},
      {[](double value) { return std::stod(concat(std::setprecision(10), value)); }, 1e-6}};
  for (const auto& [rounded, mostError] : roundings) {
    for (int seed = 0; seed < 6; ++seed) {
      const Medium medium = mildlyRandom(30, seed);
      Rows A = medium.matrix();
      std::transform(A.values.begin(), A.values.end(), A.values.begin(), rounded);
      const CSolver M(A);
      EXPECT_EQ(M.figure("null_vectors"), 1) << mostError << ", " << seed;
      EXPECT_LT(errorAcross(medium, A, M), mostError) << seed;
    }
  }
}

TEST(NullVectors, ValuesThatWereScaledAfterTheirRoundingAreSolvedToo) {
  for (int seed = 0; seed < 6; ++seed) {
    const Medium medium = mildlyRandom(30, seed);
    Rows A = medium.matrix();
    for (double& value : A.values) {
      value = static_cast<float>(value / M_PI) * M_PI;
    }
    EXPECT_LT(errorAcross(medium, A, CSolver(A)), 1e-4) << seed;
  }
}

TEST(NullVectors, NoneIsInventedForATinyShift) {
  const AllowFactorisation allowed;
  // The last two have the few digits of rounded values, but are exact.
  for (const auto& [coupling, shift] : std::vector{std::pair(1.0, 1e-12), {1.0, 0x1p-20}, {10201.0, 1.0}}) {
    const Rows A =
        galleryRows({"poisson2d", 100}, [unit = coupling, last = shift](long long id, StencilRow& row) {
          const auto neighbours = static_cast<double>(row.size() - 1);
          for (auto& [column, value] : row) {
            value = column == id ? neighbours * unit + last : -unit;
          }
        });
    const Values x =
        A.vector([](long long id) { return 1 + std::cos(M_PI * static_cast<double>(id % 100) / 100); });
    const CSolver M(A);
    EXPECT_EQ(M.figure("null_vectors"), 0) << shift;
    EXPECT_LT(A.distance(M.solve(A.times(x)).x, x), 3e-4) << shift;
  }
}

TEST(NullVectors, OneThatIsAllButConstantIsFoundToo) {
  const auto factor = [](long long id) { return 1 + 1e-6 * std::sin(static_cast<double>(id) / 300); };
  const Rows A = withUnknownsScaled(Medium(40).matrix(), factor);
  const CSolver M(A);
  EXPECT_EQ(M.figure("null_vectors"), 1);
  EXPECT_LE(M.solve(A.times(A.smoothAndRough())).iterations, 10);
}

TEST(NullVectors, ThoseThatAreTooManyToFindDoNotStopAConsistentSolveNorPileUp) {
  // The constant of each of twelve coupled equations is a null vector.
  constexpr int numEquations = 12;
  const Tools::GalleryProblem grid = Tools::galleryProblem({"poisson2d", 8});
  const Rows A(numEquations * grid.numRows, [&](long long id, StencilRow& row) {
    StencilRow scalar;
    grid.fillRow(id / numEquations, scalar);
    makeNeumann(id / numEquations, scalar);
    for (const auto& [point, value] : scalar) {
      for (int k = 0; k < numEquations; ++k) {
        row.emplace_back(point * numEquations + k, value * (k == id % numEquations ? 1 : 0.05));
      }
    }
  });
  CSolver M(A, {{"coarse: max fill", "0"}});
  const double found = M.figure("null_vectors");
  EXPECT_LT(found, numEquations);
  EXPECT_EQ(M.setUp(A).figure("null_vectors"), found);
  EXPECT_LE(M.solve(A.consistentRightHandSide()).iterations, 25);
}

#ifdef LOXOS_TESTS_HAVE_MUMPS
TEST(NullVectors, OneIsFoundOnceAmongRescaledUnknownsAndStiffInclusions) {
  const AllowFactorisation allowed;
  for (int seed = 0; seed < 4; ++seed) {
    Medium medium(40);
    for (int cell = 0; cell < medium.size(); ++cell) {
      const bool isInclusion =
          cell % 8 > 3 && cell / 40 % 8 > 3 && noiseAt(seed, cell % 40 / 8 + cell / 320 * 5) > 0;
      medium.conductivity(0, cell) = isInclusion ? 1e9 : 1;
    }
    const auto factor = [=](long long id) { return std::pow(1e3, (1 + noiseAt(seed + 9, id)) / 2); };
    const Rows A = withUnknownsScaled(medium.matrix(), factor);
    const CSolver M(A);
    EXPECT_EQ(M.figure("null_vectors"), 1) << seed;
    const Values b = acrossTheDomain(medium);
    Values x = wholeOf(A, M.solve(A.vector([&](long long id) { return factor(id) * b[id]; })).x);
    for (int cell = 0; cell < medium.size(); ++cell) {
      x[cell] *= factor(cell);
    }
    EXPECT_LT(medium.distance(x, medium.solveDirectly<long double>(b)), 1e-3) << seed;
  }
}
#endif

TEST(NullVectors, TheSolveLeavesNoneInItsSolutionAndTheProjectionNoneInAVector) {
  const Medium medium = mildlyRandom(30, 0).sealRectangle(5, 5, 20, 8, 0);
  const Rows A = medium.matrix();
  const CSolver M(A);
  const Values consistent = ownPartOf(A, medium.withoutNullPart(wholeOf(A, A.smoothAndRough())));
  Values b = A.smoothAndRough();
  check(loxos_project_onto_range(M.raw(), 1, b.data(), 0));
  EXPECT_LT(A.distance(b, consistent), 1e-13);
  const Values x = M.solve(b).x;
  EXPECT_LT(A.distance(x, ownPartOf(A, medium.withoutNullPart(wholeOf(A, x)))), 1e-12);
}

}  // namespace
}  // namespace Loxos::Testing
