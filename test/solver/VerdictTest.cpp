#include <cmath>

#include "support/HardMatrices.hpp"
#include "support/RandomMedia.hpp"

namespace Loxos::Testing {
namespace {

const CSolver::Parameters withoutFactor{{"coarse: max fill", "0"}};

/// Of a solve that must converge, where the solution is one.
double errorWithBoundaryValueOne(const Medium& medium, const CSolver& M) {
  const Rows A = medium.matrix();
  return A.distance(M.solve(ownPartOf(A, medium.boundarySource())).x, Values(A.numOwned(), 1.0));
}

Medium twoPockets() {
  return Medium(50).ground().addPocket(2, 36, 16, 1e-11).addPocket(11, 20, 27, 1e-11);
}

TEST(Verdict, APocketBehindInsulatingWallsIsSolved) {
  const Medium medium = twoPockets();
  EXPECT_LT(errorWithBoundaryValueOne(medium, CSolver(medium.matrix(), withoutFactor)), 1e-4);
  const AllowFactorisation allowed;
  EXPECT_LT(errorWithBoundaryValueOne(medium, CSolver(medium.matrix())), 1e-4);
}

TEST(Verdict, SoIsOneThatAppearsUnderReuse) {
  for (const char* kind : {"auto", "interpolation"}) {
    Medium medium = Medium(50).ground().addPocket(2, 39, 6, 1e-8);
    CSolver M(medium.matrix(), {{"reuse: type", kind}, withoutFactor[0]});
    const Rows A = medium.addPocket(3, 1, 28, 1e-8).matrix();
    EXPECT_LT(errorWithBoundaryValueOne(medium, M.setUp(A)), 1e-6) << kind;
    expectHonestPrediction(A, M);
  }
}

TEST(Verdict, ATestThatWasTooShortToFindThePocketIsFinishedByTheSolve) {
  const Medium medium = twoPockets();
  const CSolver M(medium.matrix(), {{"max levels", "1"}});
  EXPECT_EQ(M.figure("prediction_is_lower_bound"), 1);
  const Rows A = medium.matrix();
  const CSolver::Solution solution = M.attempt(ownPartOf(A, medium.boundarySource()), 1e-6, 2000);
  EXPECT_EQ(solution.converged, 1) << solution.message;
  EXPECT_LT(A.distance(solution.x, Values(A.numOwned(), 1.0)), 1e-3);
}

TEST(Verdict, APocketThatRoundingHidesIsNeverCalledSolved) {
  const AllowFactorisation allowed;
  const Medium medium = Medium(30).ground().addPocket(6, 10, 10, 1e-18);
  const Rows A = medium.matrix();
  const CSolver M(A);
  EXPECT_EQ(M.figure("null_vectors"), 0);
  expectPhrases(M.attempt(ownPartOf(A, medium.boundarySource())).message, {"cannot be trusted"});
}

TEST(Verdict, ASolveStopsWhereRoundingAllowsNoSmallerResidualAndSaysSo) {
  for (const char* name : {"fe-22", "upwind"}) {
    const Rows A = galleryRows({name, 60});
    const CSolver M(A);
    const Values b = A.vector([](long long) { return 1.0; });
    const CSolver::Solution near = M.solve(b, 1e-11);
    const CSolver::Solution beyond = M.solve(b, 1e-17);
    EXPECT_EQ(near.limited_by_rounding, 0) << name;
    EXPECT_EQ(beyond.limited_by_rounding, 1) << name;
    EXPECT_LT(beyond.relative_residual, 1e-12) << name;
    EXPECT_LE(beyond.iterations, 1.4 * near.iterations) << name;
    const CSolver::Solution failed = M.attempt(b, 1e-17, 2);
    EXPECT_EQ(failed.converged + failed.limited_by_rounding, 0) << name;
  }
}

TEST(Verdict, AFailedSolveLeavesAGoodIterateThoughItsResidualHasRisen) {
  const Rows A = closedFieldLines(60, 1e6);
  const Values b = A.vector([](long long) { return 1.0; });
  const CSolver M(A, {{"strategy", "plain"}});
  const CSolver::Solution cut = M.attempt(b, 1e-8, 100);
  EXPECT_EQ(cut.converged, 0);
  EXPECT_GT(cut.relative_residual, 1) << "or else this matrix tests nothing";
  EXPECT_LT(A.distance(cut.x, M.attempt(b, 1e-6, 5000).x), 0.5);
}

TEST(Verdict, ASolutionBeyondTheRangeOfDoubleIsNamed) {
  for (const auto& [size, phrase] : std::vector{std::pair(1e200, "too large"), {1e-200, "too small"}}) {
    const Rows A =
        withRowsScaled(galleryRows({"poisson2d", 30}), [unit = size](long long) { return 1 / unit; });
    const CSolver::Solution solution = CSolver(A).attempt(Values(A.numOwned(), size));
    expectPhrases(solution.message, {phrase});
    EXPECT_EQ(solution.x, Values(A.numOwned(), 0.0));
  }
}

TEST(Verdict, ANegativeCoarseDiagonalIsNoReasonToRefuseANonsymmetricMatrix) {
  // A few rows are central differences for a strong flow, and give some vectors a negative energy.
  const Rows A = galleryRows({"poisson2d", 50}, [](long long id, StencilRow& row) {
    if (id % 50 == 25 && id / 50 % 10 == 5) {
      row = {{id, 4.0}, {id - 1, -24.0}, {id + 1, 20.0}};
    }
  });
  const CSolver M(A, withoutFactor);
  EXPECT_GT(M.figure("levels"), 1);
  EXPECT_LE(iterationsToTheSolution(A, M), 30);
}

TEST(Verdict, TheDirectSolveGrowsWithTheLastLevel) {
  const Rows A = galleryRows({"poisson2d", 150});
  for (const char* size : {"2000", "5000"}) {
    const CSolver M(A, {{"coarse: max size", size}});
    expectPhrases(M.table(), {"direct\n"});
    EXPECT_LE(iterationsToSolve(A, M), 9) << size;
  }
}

#ifdef LOXOS_TESTS_HAVE_MUMPS
TEST(Verdict, CoefficientsThatChangePlacesAreANewMatrix) {
  constexpr long long side = 40;
  const auto withCoefficients = [](double alongX, double alongY) {
    return Rows(side * side, [=](long long id, StencilRow& row) {
      const bool isInner = (id % side + 1) % side > 1 && (id / side + 1) % side > 1;
      row = isInner ? StencilRow{{id - side, -alongY},
                                 {id - 1, -alongX},
                                 {id, 2 * (alongX + alongY)},
                                 {id + 1, -alongX},
                                 {id + side, -alongY}}
                    : StencilRow{{id, 1.0}};
    });
  };
  CSolver M(withCoefficients(1, 1.05), {{"strategy", "direct"}});
  const Rows A = withCoefficients(1.05, 1);
  EXPECT_LT(A.distance(M.setUp(A).apply(A.times(A.smoothAndRough())), A.smoothAndRough()), 1e-7);
}
#endif

}  // namespace
}  // namespace Loxos::Testing
