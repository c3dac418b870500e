#include "cycle/Schedule.hpp"
#include "cycle/Spectrum.hpp"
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
    for (const auto& [cycle, smoother] :
         {std::pair("AMLI", "Gauss-Seidel"), {"W", "polynomial"}, {"nonlinear AMLI", "Gauss-Seidel"}}) {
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

TEST(SerialSpectrum, MomentsGiveBackAsManyEigenvaluesAsThereAre) {
  const std::vector<double> eigenvalues{0.05, 0.4, 0.9, 1.2};
  std::vector<double> moments(12, 0.0);
  for (std::size_t k = 0; k < moments.size(); ++k) {
    for (const double value : eigenvalues) {
      moments[k] += value * std::pow(1 - value, k);
    }
  }
  const std::vector<double> found = ritzValues(moments);
  EXPECT_EQ(found.size(), 4U);
  expectNear({found}, {eigenvalues}, 1e-9);
  EXPECT_NEAR(iterationsOfCG({1.0 / 9, 1}), std::log2(2e8), 1e-9);
}

TEST(SerialSchedule, CostStaysBoundedWhenLevelsBarelyShrink) {
  for (const double ratio : {0.25, 0.5, 0.8, 1.0}) {
    std::vector<double> nonzeros{1};
    while (nonzeros.size() < 30) {
      nonzeros.push_back(nonzeros.back() * ratio);
    }
    for (const double workRatio : {0.0, 0.7}) {
      double count = 1;
      const std::vector<Visit> visits =
          scheduleVisits(nonzeros, true, {CycleType::LinearAmli, workRatio, 0.5});
      for (std::size_t l = 0; l < visits.size(); ++l) {
        count *= visits[l].twice ? 2 : 1;
        EXPECT_LE(count * nonzeros[l], workRatio > 0 ? 1 : 4);
      }
      EXPECT_TRUE(ratio == 1 || count > 1);
    }
  }
}

TEST(SerialSchedule, EachPolynomialIsPositiveOnWhatTheLevelBelowCanGiveIt) {
  const std::vector<Visit> visits =
      scheduleVisits({256, 64, 16, 4, 1, 0.25}, true, {CycleType::LinearAmli, 0.7, 0.05});
  double upper = 1;
  for (std::size_t l = 4; l > 0; --l) {
    EXPECT_TRUE(visits[l].twice);
    EXPECT_GT(visits[l].alpha - visits[l].beta * upper, 0);
    upper = visits[l].alpha * visits[l].alpha / (4 * visits[l].beta);
  }
}

}  // namespace
}  // namespace Loxos::Testing
