#include "cycle/Schedule.hpp"
#include "support/CoreFixtures.hpp"
#include "support/DenseReference.hpp"

namespace Loxos::Testing {
namespace {

TEST(Cycles, NothingIsAllocatedInsideOne) {
  if (allocationsSoFar() == 0) {
    GTEST_SKIP() << "allocations are not counted under the sanitizer";
  }
  for (const Rows& A : {galleryRows({"fe-22", 64}), galleryRows({"poisson2d", 64}, makeNeumann)}) {
    Values x(9 * A.numOwned(), 1.0);
    for (const auto& [cycle, smoother] : std::vector{
             std::pair("AMLI", "Gauss-Seidel"), {"W", "polynomial"}, {"nonlinear AMLI", "Gauss-Seidel"}}) {
      const CSolver M(A, {{"cycle type", cycle}, {"smoother: type", smoother}});
      const auto apply = [&] {
        check(loxos_apply(M.raw(), 9, x.data(), A.numOwned(), x.data(), A.numOwned()));
      };
      apply();
      const long long before = allocationsSoFar();
      apply();
      EXPECT_EQ(allocationsSoFar(), before) << smoother << ", " << cycle;
    }
  }
}

TEST(SerialSchedule, CostStaysBoundedWhenLevelsBarelyShrink) {
  for (const double ratio : {0.25, 0.5, 0.8, 1.0}) {
    std::vector<LevelLoad> levels{{1}};
    while (levels.size() < 30) {
      levels.push_back({levels.back().nonzeros * ratio});
    }
    for (const double workRatio : {0.0, 0.7}) {
      double count = 1;
      const std::vector<Visit> visits = scheduleVisits(levels, true, {CycleType::LinearAmli, workRatio, 0.5});
      for (std::size_t l = 0; l < visits.size(); ++l) {
        count *= visits[l].twice ? 2 : 1;
        EXPECT_LE(count * levels[l].nonzeros, workRatio > 0 ? 1 : 4);
      }
      EXPECT_TRUE(ratio == 1 || count > 1);
    }
  }
}

/// The visits to levels on several ranks, for a million rows a rank and levels that shrink like those of
/// `fe-22`.
double visitsAcross(int ranks, double latency) {
  std::vector<LevelLoad> levels{{9e6 * ranks, ranks}};
  for (double rows = 0.25e6 * ranks; rows > 300; rows *= 0.36) {
    levels.push_back({20 * rows, static_cast<int>(std::clamp<double>(rows / 1000, 1, ranks))});
  }
  const std::vector<Visit> visits = scheduleVisits(levels, true, {CycleType::LinearAmli, 0.7, 0.5, latency});
  double count = 1;
  double total = 0;
  for (std::size_t l = 0; l < levels.size(); ++l) {
    count *= visits[l].twice ? 2 : 1;
    total += levels[l].ranks > 1 ? count : 0;
  }
  return total;
}

TEST(SerialSchedule, WaitingBoundsTheVisitsOnManyRanksAndCostsFewRanksNone) {
  const double usual = CycleSettings().latency;
  EXPECT_EQ(visitsAcross(4, usual), visitsAcross(4, 0));
  EXPECT_LT(visitsAcross(10000, usual), visitsAcross(10000, 0) / 2);
  EXPECT_LT(visitsAcross(10000, usual), 200);
  EXPECT_LT(visitsAcross(10000, 100 * usual), visitsAcross(10000, usual));
  EXPECT_GT(visitsAcross(10000, 1e12), 20) << "some levels are still visited twice";
}

TEST(SerialSchedule, OnADeviceTheLaunchesLeaveFewerVisitsUntilTheLevelsAreLargeEnoughToHideThem) {
  const auto launchedVisits = [](double entries, Memory memory) {
    std::vector<LevelLoad> levels;
    for (; entries > 1000; entries *= 0.4) {
      levels.push_back({entries, 1, entries > 2e4 ? memory : Memory::Host});
    }
    const std::vector<Visit> visits = scheduleVisits(levels, true, {});
    double count = 1;
    double total = 0;
    for (std::size_t l = 0; levels[l].nonzeros > 2e4; ++l) {
      total += count *= visits[l].twice ? 2 : 1;
    }
    return total;
  };
  EXPECT_LT(launchedVisits(1e7, Memory::Device), 0.6 * launchedVisits(1e7, Memory::Host));
  EXPECT_EQ(launchedVisits(1e10, Memory::Device), launchedVisits(1e10, Memory::Host));
}

TEST(SerialSchedule, EachPolynomialIsPositiveOnWhatTheLevelBelowCanGiveIt) {
  const std::vector<Visit> visits =
      scheduleVisits({{256}, {64}, {16}, {4}, {1}, {0.25}}, true, {CycleType::LinearAmli, 0.7, 0.05});
  double upper = 1;
  for (std::size_t l = 4; l > 0; --l) {
    EXPECT_TRUE(visits[l].twice);
    EXPECT_GT(visits[l].alpha - visits[l].beta * upper, 0);
    upper = visits[l].alpha * visits[l].alpha / (4 * visits[l].beta);
  }
}

}  // namespace
}  // namespace Loxos::Testing
