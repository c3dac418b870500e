#include "cycle/storage/Workspace.hpp"
#include "krylov/VectorSpace.hpp"
#include "support/FinestLevel.hpp"
#include "support/MemoryGuard.hpp"
#include "support/PortableFixtures.hpp"

namespace Loxos::Testing {
namespace {

class Guarded : public testing::Test {
 protected:
  void SetUp() override {
    if (!deviceIsHost) {
      GTEST_SKIP() << "this device protects its memory by itself";
    }
  }

 private:
  MemoryGuard guard_;
};

TEST_F(Guarded, APlantedAccessIsSeenOnEitherSide) {
  const auto onHost = filled("Loxos::planted", 10000, 1.0);
  const DeviceArray<double> onDevice(onHost);
  EXPECT_EQ(onDevice.toHost()(0), 1);
  EXPECT_EQ(MemoryGuard::takeCounts().violations, 0);
  EXPECT_EQ(*static_cast<volatile double*>(onDevice.data()), 1);
  EXPECT_EQ(MemoryGuard::takeCounts().violations, 1);
  setToZero(1, {onHost.data() + 5000, 1, Memory::Device});
  EXPECT_EQ(MemoryGuard::takeCounts().violations, 1);
}

TEST_F(Guarded, APlantedAccessIsSeenInTheKernelsOfTeamsAndOfTheHostsVectorSpace) {
  const Matrix A = finestLevelOf(galleryRows({"poisson2d", 100}, {}, MPI_COMM_SELF)).A;
  const VectorSpace onHost((PlacedMatrix(A)), 1);
  const VectorSpace onDevice(PlacedMatrix(A, {Kernels::Portable}), 1);
  const auto here = onHost.constant(1);
  const auto there = onDevice.constant(1);
  EXPECT_EQ(onDevice.norm(there, there)[0], 100);
  EXPECT_EQ(MemoryGuard::takeCounts().violations, 0);
  onDevice.norm(there, here);
  EXPECT_GT(MemoryGuard::takeCounts().violations, 0);
  onDevice.multiply(here, there);
  EXPECT_GT(MemoryGuard::takeCounts().violations, 0);
  onHost.largest(there);
  EXPECT_GT(MemoryGuard::takeCounts().violations, 0);
}

TEST_F(Guarded, TheHostsKernelsCopyVectorsThatAreOnTheDevice) {
  const Rows A = galleryRows({"fe-22", 60});
  applyOnDevice(CSolver(A), noiseBlock(A, 3), 3);
  const MemoryGuard::Counts counts = MemoryGuard::takeCounts();
  EXPECT_EQ(counts.violations, 0);
  EXPECT_EQ(counts.launches, 0);
}

TEST_F(Guarded, NeitherSideTouchesTheOthersMemory) {
  for (const Rows& A : matricesOfEachKind()) {
    CSolver M = portableSolver(A);
    M.solve(A.consistentRightHandSide(), 1e-6);
    applyOnDevice(M, noiseBlock(A, 9), 9);
    applyOnDevice(M, A.noise(0), 1, loxos_apply_transposed_on_device);
    const Values b = noiseBlock(A, 3);
    Values x(b.size());
    EXPECT_EQ(loxos_solve(M.raw(), 3, b.data(), A.numOwned(), x.data(), A.numOwned(), 1e-8, 2, nullptr),
              LOXOS_NOT_CONVERGED);
    loxos_level level;
    check(loxos_get_level(M.raw(), 0, &level));
    for (const double factor : {2, 3}) {
      M.setUp(withRowsScaled(A, [=](long long) { return factor; }));
    }
    const MemoryGuard::Counts counts = MemoryGuard::takeCounts();
    EXPECT_EQ(counts.violations, 0) << A.size;
    EXPECT_GT(counts.launches, 100);
  }
  const AllowFactorisation allowed;
  const Rows A = galleryRows({"fe-22", 40});
  for (const auto& other : CSolver::Parameters{{"preset", "paper"}, {"strategy", "direct"}}) {
    if (std::string(other.second) != "direct" ||
        CSolver(closedFieldLines(60, 1e6)).figure("factor_entries") > 0) {
      iterationsToTheSolution(A, CSolver(A, {{"kernels", "portable"}, other}));
      EXPECT_EQ(MemoryGuard::takeCounts().violations, 0) << other.second;
    }
  }
}

TEST_F(Guarded, SlowModesTheRoundingLevelAndEliminatedRowsTouchOnlyTheirOwnMemory) {
  const Rows A = floatingBesideDirichletRows(30);
  const CSolver M = portableSolver(A);
  EXPECT_EQ(M.figure("null_vectors"), 1);
  M.attempt(A.consistentRightHandSide(), 1e-17);
  Values mode(A.numOwned());
  check(loxos_get_slow_modes(M.raw(), 1, mode.data(), 0, nullptr));
  EXPECT_EQ(MemoryGuard::takeCounts().violations, 0);
}

TEST_F(Guarded, OnOneRankACycleCopiesOnlyForTheHostsLevelsAndAllocatesNothing) {
  const Rows A = galleryRows({"fe-22", 120}, {}, MPI_COMM_SELF);
  const CSolver M(A, {{"kernels", "portable"}, {"cycle type", "V"}});
  const DeviceArray<double> x(toArray("x", A.noise(0)));
  MemoryGuard::takeCounts();
  check(loxos_apply_on_device(M.raw(), 1, x.data(), 0, x.data(), 0));
  const MemoryGuard::Counts counts = MemoryGuard::takeCounts();
  EXPECT_EQ(counts.copies, 2);
  EXPECT_EQ(counts.allocations, 0);
  expectPhrases(M.table(), {"run the levels up to 3"});
  EXPECT_EQ(counts.launches, 2 + 11 * 4) << "one to enter and to leave, and eleven for each level";
}

}  // namespace
}  // namespace Loxos::Testing
