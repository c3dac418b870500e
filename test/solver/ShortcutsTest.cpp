#include "setup/CoarseningPlan.hpp"
#include "support/HardMatrices.hpp"

namespace Loxos::Testing {
namespace {

constexpr int largeSide = 320;
/// With this, an M-matrix gets no classical levels.
constexpr std::pair learnedLevels("coarsening: type", "compatible relaxation");

TEST(Shortcuts, AConstantDirectionIsCoarsenedAggressivelyAtAModestCostInIterations) {
  for (const char* name : {"fd-22", "poisson2d"}) {
    const Rows A = galleryRows({name, largeSide});
    const CSolver aggressive(A);
    const CSolver plain(A, {{"coarsening: aggressive", "false"}});
    EXPECT_LT(aggressive.figure("operator_complexity"), 0.8 * plain.figure("operator_complexity")) << name;
    EXPECT_LE(iterationsToSolve(A, aggressive), 1.5 * iterationsToSolve(A, plain)) << name;
    expectSymmetricPositive(A, aggressive);
    expectPhrases(aggressive.table(), {"aggressive"});
    EXPECT_EQ(plain.table().find("aggressive"), std::string::npos) << name;
  }
}

// The shortcuts begin at 100,000 rows, which each pair of sizes brackets.
TEST(SerialShortcuts, TheSuiteKeepsItsIterationsOnBothSidesOfTheSizeWhereTheyBegin) {
  struct Bound {
    const char* name;
    int sizeBelow;
    int iterationsBelow;
    int iterationsAbove;
  };
  for (const Bound& bound : std::vector<Bound>{{"fd-m45", 316, 18, 18},
                                               {"fd-22", 316, 15, 18},
                                               {"fe-45", 316, 17, 17},
                                               {"fe-22", 316, 15, 18},
                                               {"circles", 316, 29, 29},
                                               {"unstructured", 316, 21, 22},
                                               {"scaled", 316, 13, 18},
                                               {"rotated3d", 46, 15, 20},
                                               {"poisson2d", 316, 8, 11},
                                               {"poisson3d", 46, 10, 10},
                                               {"fd-aligned", 316, 6, 7},
                                               {"jumps", 316, 10, 10}}) {
    const Rows below = galleryRows({bound.name, bound.sizeBelow});
    const Rows above = galleryRows({bound.name, bound.sizeBelow + 1});
    ASSERT_TRUE(below.size < leastRowsForShortcuts && above.size >= leastRowsForShortcuts);
    EXPECT_LE(iterationsToSolve(below, CSolver(below), below.noise(0)), bound.iterationsBelow) << bound.name;
    EXPECT_LE(iterationsToSolve(above, CSolver(above), above.noise(0)), bound.iterationsAbove) << bound.name;
  }
}

TEST(SerialShortcuts, NoneIsTakenWhereTheMatrixMisleads) {
  const Rows A = galleryRows({"circles", largeSide});
  EXPECT_TRUE(CSolver(A).apply(A.noise(0)) ==
              CSolver(A, {{"coarsening: aggressive", "false"}}).apply(A.noise(0)));
  const Rows longRows = galleryRows({"nimrod-q2", largeSide, std::nullopt, 1e-3});
  EXPECT_TRUE(
      CSolver(longRows, {{"strategy", "plain"}}).apply(longRows.noise(0)) ==
      CSolver(longRows, {{"strategy", "plain"}, {"strength: sample", "false"}}).apply(longRows.noise(0)));
}

TEST(Shortcuts, TheSizeAloneKeepsThemFromASmallProblem) {
  const auto tablesAt = [](GlobalId leastRows) {
    const GlobalId usual = std::exchange(leastRowsForShortcuts, leastRows);
    std::pair<std::string, std::string> tables{CSolver(galleryRows({"poisson2d", 120})).table(),
                                               CSolver(galleryRows({"fd-22", 200})).table()};
    leastRowsForShortcuts = usual;
    return tables;
  };
  const auto [classical, learned] = tablesAt(10'000);
  expectPhrases(classical, {"classical", "aggressive"});
  expectPhrases(learned, {"compatible relaxation", "aggressive"});
  const auto [first, second] = tablesAt(leastRowsForShortcuts);
  EXPECT_EQ((first + second).find("classical"), std::string::npos);
  EXPECT_EQ((first + second).find("aggressive"), std::string::npos);
}

TEST(Shortcuts, LensesOfSandKeepTheirCoarsePoints) {
  const Rows A = sandLenses(largeSide, 1e-7);
  const Values ones = A.vector([](long long) { return 1.0; });
  const CSolver M(A, {{"strategy", "plain"}, learnedLevels});
  const CSolver byDistance(A, {{"strategy", "plain"}, {"strength: sample", "false"}});
  EXPECT_LE(iterationsToSolve(A, M, A.times(ones)), 1.3 * iterationsToSolve(A, byDistance, A.times(ones)));
}

TEST(SerialShortcuts, ASetupThatServesManySolvesIsNotAggressive) {
  const Rows A = galleryRows({"poisson2d", largeSide});
  const double plain = CSolver(A, {{"coarsening: aggressive", "false"}}).figure("operator_complexity");
  EXPECT_EQ(CSolver(A, {{"expected solves", "10"}}).figure("operator_complexity"), plain);
  EXPECT_EQ(CSolver(A, {{"reuse: type", "interpolation"}}).figure("operator_complexity"), plain);
}

}  // namespace

}  // namespace Loxos::Testing
