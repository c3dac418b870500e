#include <cmath>

#include "hierarchy/SetupFailure.hpp"
#include "support/HardMatrices.hpp"
#include "support/PretendedThreads.hpp"

namespace Loxos::Testing {
namespace {

const CSolver::Parameters multigridAlone{{"coarse: max fill", "0"}};

TEST(RichBootstrap, MultigridAloneSolvesHighOrderPlasmaProblems) {
  for (const auto& [choice, mostIterations] :
       std::vector{std::pair{GalleryChoice{"nimrod-q2", 99}, 35},
                   {{"nimrod-q3", 80}, 50},
                   {{"island-q2", 79}, 35},
                   {{"nimrod-guenter", 160, std::nullopt, 1e-3}, 40}}) {
    SCOPED_TRACE(choice.name);
    const Rows A = galleryRows(choice);
    const CSolver M(A, multigridAlone);
    EXPECT_LE(iterationsToSolve(A, M, A.noise(0)), mostIterations);
    EXPECT_LE(M.figure("operator_complexity"), 5);
    EXPECT_EQ(M.figure("factor_entries"), 0);
    expectPhrases(M.table(), {"rich bootstrap"});
    expectSymmetricPositive(A, M, 1e6);
  }
}

TEST(RichBootstrap, ItIsWhatMakesTheDifferenceAndEasyProblemsSkipIt) {
  const Rows A = galleryRows({"nimrod-q2", 79});
  const CSolver plain(A, {{"coarse: max fill", "0"}, {"bootstrap: rich caliber", "0"}});
  EXPECT_GT(iterationsToSolve(A, plain, A.noise(0)),
            2 * iterationsToSolve(A, CSolver(A, multigridAlone), A.noise(0)));
  expectPhrases(plain.table(), {"Convergence is poor"});
  EXPECT_EQ(CSolver(galleryRows({"circles", 100})).figure("bootstrap_cycles"), 0);
}

/// The gallery's problem with a skew part that moves heat along x, at this cell Peclet number of the weak
/// conduction.
Rows withDrift(const GalleryChoice& choice, double peclet) {
  return galleryRows(choice, [&](long long id, StencilRow& row) {
    const double speed =
        peclet * 1e-6 * std::cos(6.0 * static_cast<double>(id) / (choice.size * choice.size));
    for (auto& [column, value] : row) {
      value +=
          column == id ? std::fabs(speed) : (column == id + (speed > 0 ? -1 : 1) ? -std::fabs(speed) : 0.0);
    }
  });
}

TEST(RichBootstrap, ItCarriesOverToMatricesThatAreNotSymmetric) {
  for (const double peclet : {0.1, 10.0, 1e3}) {
    const Rows A = withDrift({"nimrod-q2", 59}, peclet);
    const CSolver M(A, {{"strategy", "rich"}});
    EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_RICH);
    EXPECT_EQ(M.figure("is_symmetric"), 0);
    EXPECT_LE(M.solve(A.noise(0), 1e-6).iterations, 30) << peclet;
    EXPECT_LE(iterationsToTheSolution(A, M), 30) << peclet;
  }
}

TEST(RichBootstrap, ItsLevelsServeEveryKindOfReuse) {
  const Rows later = galleryRows({"nimrod-q2", 59, std::nullopt, 1.5e-6});
  for (const char* kind : {"auto", "interpolation"}) {
    SCOPED_TRACE(kind);
    CSolver M(galleryRows({"nimrod-q2", 59}), {multigridAlone.front(), {"reuse: type", kind}});
    EXPECT_EQ(M.setUp(later).figure("reused_setup"), 1);
    EXPECT_LE(iterationsToSolve(later, M, later.noise(0)), 35);
  }
}

TEST(RichBootstrap, MultigridAloneSolvesTheTorusAndItsJacobians) {
  for (const auto& [name, mostIterations] :
       std::vector{std::pair("torus-q2", 30), {"torus-map", 25}, {"torus-newton", 35}}) {
    const Rows A = galleryRows({name, 35});
    const CSolver M(A, multigridAlone);
    EXPECT_LE(M.solve(A.noise(0)).iterations, mostIterations) << name;
    EXPECT_LE(M.figure("operator_complexity"), 4) << name;
    expectHonestPrediction(A, M);
  }
}

TEST(RichBootstrap, MultigridAloneSolvesTheSchemesOfFusionCodes) {
  for (const auto& [choice, mostIterations] : std::vector{std::pair{GalleryChoice{"diverted-map", 44}, 30},
                                                          {{"diverted-potential", 44}, 60},
                                                          {{"diverted-species", 36}, 30},
                                                          {{"diverted-bicubic", 140}, 60},
                                                          {{"diverted-tricubic", 36}, 60}}) {
    SCOPED_TRACE(choice.name);
    const Rows A = galleryRows(choice);
    const CSolver M(A, multigridAlone);
    EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_RICH);
    EXPECT_LE(M.solve(A.noise(0)).iterations, mostIterations);
    EXPECT_LE(iterationsToTheSolution(A, M), mostIterations);
  }
}

TEST(SerialRichBootstrap, ManyThreadsTakeAtMostAFifthMoreIterations) {
  const Rows A = galleryRows({"torus-q2", 79});
  const auto iterationsOn = [&](int threads) {
    const PretendedThreads pretence(threads);
    return CSolver(A, multigridAlone).solve(A.noise(0)).iterations;
  };
  EXPECT_LE(iterationsOn(64), 1.2 * iterationsOn(1));
}

TEST(RichBootstrap, PlainLevelsAreBuiltAgainIfTheRichOnesFail) {
  const Rows A = galleryRows({"nimrod-q2", 59});
  loxos_watch_stages([](const char* stage, int isBeginning) {
    if (std::string(stage) == "coarsening by misfit" && isBeginning != 0) {
      throw SetupFailure("of a planted fault");
    }
  });
  const CSolver M(A, multigridAlone);
  loxos_watch_stages(nullptr);
  expectPhrases(M.table(), {"planted fault"});
  EXPECT_TRUE(M.apply(A.noise(0)) == CSolver(A, {{"strategy", "plain"}}).apply(A.noise(0)));
}

// Rounded to single precision, the coarse matrices of some of these are indefinite.
TEST(RichBootstrap, ItsCycleStaysDefiniteWithEigenvaluesBelowSinglePrecision) {
  const Rows A = sandLenses(100, 1e-9);
  for (const char* seed : {"0", "1", "2", "3", "4", "5"}) {
    const CSolver M(A, {{"strategy", "rich"}, {"test vectors: seed", seed}});
    EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_RICH) << M.table();
    EXPECT_LE(M.solve(A.noise(0), 1e-4).estimated_error, 1e-2) << seed;
  }
}

TEST(RichBootstrap, ARunOfJacobiansSeldomPaysForASetup) {
  constexpr int steps = 12;
  GalleryChoice choice{"torus-q2", 27};
  choice.hotSpot = 0.1;
  CSolver M(galleryRows(choice), multigridAlone);
  double reuses = 0;
  for (int step = 1; step <= steps; ++step) {
    choice.hotSpot = 0.1 + 0.008 * step;
    const Rows A = galleryRows(choice);
    reuses += M.setUp(A).figure("reused_setup");
    EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_RICH);
    EXPECT_LE(M.solve(A.noise(step)).iterations, 40) << step;
  }
  EXPECT_GE(reuses, steps - 2);
}

TEST(RichBootstrap, LevelsThatHaveAgedFindTheVectorsForTheirSuccessors) {
  static int relaxedStarts = 0;
  CSolver M(galleryRows({"nimrod-q2", 59, std::nullopt, 1e-6}),
            {multigridAlone.front(), {"reuse: max slowdown", "0.1"}});
  const Rows A = galleryRows({"nimrod-q2", 59, std::nullopt, 0.5e-6});
  loxos_watch_stages(
      [](const char* stage, int) { relaxedStarts += std::string(stage) == "starting vectors" ? 1 : 0; });
  M.setUp(A);
  loxos_watch_stages(nullptr);
  EXPECT_EQ(M.figure("reused_setup"), 0);
  EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_RICH);
  EXPECT_EQ(relaxedStarts, 0);
  EXPECT_LE(iterationsToSolve(A, M, A.noise(0)), 30);
}

TEST(RichBootstrap, ItStartsAgainFromPlainLevelsIfThoseThatHaveAgedFail) {
  static bool hasFailed = false;
  hasFailed = false;
  CSolver M(galleryRows({"nimrod-q2", 59, std::nullopt, 1e-6}),
            {multigridAlone.front(), {"reuse: max slowdown", "0.1"}});
  const Rows A = galleryRows({"nimrod-q2", 59, std::nullopt, 0.5e-6});
  loxos_watch_stages([](const char* stage, int /*isBeginning*/) {
    if (std::string(stage) == "coarsening by misfit" && !std::exchange(hasFailed, true)) {
      throw SetupFailure("a coarse level has a negative diagonal");
    }
  });
  M.setUp(A);
  loxos_watch_stages(nullptr);
  EXPECT_TRUE(hasFailed);
  EXPECT_TRUE(M.apply(A.noise(0)) == CSolver(A, multigridAlone).apply(A.noise(0)));
}

}  // namespace
}  // namespace Loxos::Testing
