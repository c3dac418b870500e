#include "driver/PaperExperiments.hpp"
#include "driver/RunLoxos.hpp"

namespace Loxos::Testing {
namespace {

TEST(Paper, AllPublishedCellsAreThere) {
  EXPECT_EQ(twoGridCells().size(), 144U);
  EXPECT_EQ(multilevelCells().size(), 48U);
  EXPECT_EQ(twoGridCells().back().published.rate, 0.45);
}

TEST(Paper, TwoGridRatesAndCoarseFractionsAtSize64) {
  double rateExcess = 0;
  double fractionExcess = 0;
  int numCells = 0;
  for (const TwoGridCell& cell : twoGridCells()) {
    if (cell.caliber == 2 && cell.problem.size == 64 && cell.problem.epsilon == "0.0001") {
      const TwoGridFigures ours = runCell(cell, {}, world());
      ++numCells;
      EXPECT_GT(ours.rate, 0);
      rateExcess += (ours.rate - cell.published.rate) / 8;
      fractionExcess += (ours.coarseFraction - cell.published.coarseFraction) / 8;
    }
  }
  EXPECT_EQ(numCells, 8);
  EXPECT_LE(rateExcess, 0.05);
  EXPECT_NEAR(fractionExcess, 0, 0.05);
}

TEST(Paper, TheMultilevelTableAtSize32MeetsItsTargets) {
  const CommandRun run = loxos({"reproduce", "--table", "multilevel", "--max-size", "32"});
  EXPECT_EQ(run.status, success) << run.out;
  expectPhrases(run.out, {"Means of 16 cells"});
}

TEST(Paper, AMissIsReportedAsOne) {
  const CommandRun run =
      loxos({"reproduce", "--table", "multilevel", "--max-size", "32", "--set", "interpolation: caliber=1",
             "--set", "bootstrap: cycles=0", "--set", "smoother: sweeps=1"});
  EXPECT_EQ(run.status, missedGoal);
  expectPhrases(run.out, {"MISSED"});
}

/// The finite difference problem whose strong direction, (1, -1), has no coupling in the stencil.
class Misaligned {
 public:
  explicit Misaligned(std::initializer_list<const char*> settings)
      : M_(createPreconditioner(galleryMatrix({"fd", n, -M_PI / 4}, self()), with(settings))),
        points_(M_->getCoarsePoints(0)) {}

  /// The share of the off-diagonal weight of P, or of the coarse matrix's negative couplings, that lies
  /// within 20 degrees of the strong direction.
  double alignedShare(bool ofCoarseMatrix) const {
    const auto matrix = ofCoarseMatrix ? M_->getLevelMatrix(1) : M_->getProlongator(0);
    double aligned = 0;
    double total = 0;
    for (int i = 0; i < localSize(*matrix->getRowMap()); ++i) {
      const auto from = std::div(static_cast<int>(ofCoarseMatrix ? points_[i] : i), n);
      for (const auto& [column, value] : rowOf(*matrix, i)) {
        const auto to = std::div(static_cast<int>(points_[column]), n);
        const double dx = to.rem - from.rem;
        const double dy = to.quot - from.quot;
        const double weight = dx == 0 && dy == 0 ? 0 : std::max(ofCoarseMatrix ? -value : value, 0.0);
        aligned += std::fabs(dx + dy) <= std::tan(M_PI / 9) * std::fabs(dx - dy) ? weight : 0;
        total += weight;
      }
    }
    return aligned / total;
  }

 private:
  static constexpr int n = 32;
  RCP<DefaultPreconditioner> M_;
  std::vector<GlobalOrdinal> points_;
};

TEST(Paper, DepthTwoFollowsAnAnisotropyThatDepthOneCannot) {
  const Misaligned deep({"preset=paper two-grid", "interpolation: caliber=1"});
  const Misaligned shallow(
      {"preset=paper two-grid", "interpolation: caliber=1", "strength: depth=1", "interpolation: depth=3"});
  EXPECT_GT(deep.alignedShare(false), 0.9);
  EXPECT_LT(shallow.alignedShare(false), 0.5);
}

TEST(Paper, TheCoarseStencilLinesUpWithTheAnisotropy) {
  EXPECT_GT(Misaligned({"preset=paper two-grid"}).alignedShare(true), 0.3)
      << "on the fine level the share is 0";
}

}  // namespace
}  // namespace Loxos::Testing
