#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {
namespace {

const CSolver::Parameters multigridAlone{{"coarse: max fill", "0"}};

TEST(RichBootstrap, MultigridAloneSolvesHighOrderPlasmaProblems) {
  for (const auto& [choice, mostIterations] : {std::pair{GalleryChoice{"nimrod-q2", 99}, 35},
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
    expectSymmetricPositive(A, M, 1e10);
  }
}

TEST(RichBootstrap, ItIsWhatMakesTheDifferenceAndEasyProblemsSkipIt) {
  const Rows A = galleryRows({"nimrod-q2", 79});
  const CSolver plain(A, {{"coarse: max fill", "0"}, {"bootstrap: rich caliber", "0"}});
  EXPECT_GT(iterationsToSolve(A, plain, A.noise(0)),
            2 * iterationsToSolve(A, CSolver(A, multigridAlone), A.noise(0)));
  expectPhrases(plain.table(), {"The outlook is poor"});
  EXPECT_EQ(CSolver(galleryRows({"circles", 100})).figure("bootstrap_cycles"), 0);
}

TEST(RichBootstrap, ItsLevelsServeEveryKindOfReuse) {
  const Rows later = galleryRows({"nimrod-q2", 59, std::nullopt, 1.5e-6});
  for (const char* kind : {"test vectors", "coarse points", "interpolation"}) {
    SCOPED_TRACE(kind);
    CSolver M(galleryRows({"nimrod-q2", 59}), {multigridAlone.front(), {"reuse: type", kind}});
    EXPECT_EQ(M.setUp(later).figure("reused_setup"), 1);
    EXPECT_LE(iterationsToSolve(later, M, later.noise(0)), 35);
  }
}

}  // namespace
}  // namespace Loxos::Testing
