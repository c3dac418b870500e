#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {
namespace {

constexpr int largeSide = 320;

TEST(Shortcuts, AConstantDirectionIsCoarsenedAggressivelyAtAModestCostInIterations) {
  for (const char* name : {"fd-22", "poisson2d"}) {
    const Rows A = galleryRows({name, largeSide});
    const CSolver thinned(A);
    const CSolver plain(A, {{"coarsening: aggressive", "false"}});
    EXPECT_LT(thinned.figure("operator_complexity"), 0.8 * plain.figure("operator_complexity")) << name;
    EXPECT_LE(iterationsToSolve(A, thinned), 1.5 * iterationsToSolve(A, plain)) << name;
    expectSymmetricPositive(A, thinned);
  }
}

TEST(SerialShortcuts, NoneIsTakenWhereTheMatrixMisleads) {
  const Rows A = galleryRows({"circles", largeSide});
  EXPECT_TRUE(CSolver(A).apply(A.noise(0)) == CSolver(A, {{"strength: sample", "false"}}).apply(A.noise(0)));
}

TEST(SerialShortcuts, ASetupThatServesManySolvesIsNotAggressive) {
  const Rows A = galleryRows({"poisson2d", largeSide});
  const double plain = CSolver(A, {{"coarsening: aggressive", "false"}}).figure("operator_complexity");
  EXPECT_EQ(CSolver(A, {{"expected solves", "10"}}).figure("operator_complexity"), plain);
  EXPECT_EQ(CSolver(A, {{"reuse: type", "interpolation"}}).figure("operator_complexity"), plain);
}

}  // namespace

}  // namespace Loxos::Testing
