#include "c/UserRows.hpp"
#include "distributed/MpiNetwork.hpp"
#include "solver/Solver.hpp"
#include "support/HardMatrices.hpp"
#include "support/MemoryGuard.hpp"
#include "support/PretendedThreads.hpp"

namespace Loxos::Testing {
namespace {

const CSolver::Parameters portableAlone{{"kernels", "portable"}, {"coarse: max fill", "0"}};

/// Each has something of its own: a scaling, a null space, eliminated columns, no symmetry, and rich levels.
std::vector<Rows> matricesOfEachKind() {
  const auto withDirichletRows = [](long long id, StencilRow& row) {
    row = id % 97 == 0 ? StencilRow{{id, 1.0}} : row;
  };
  return {galleryRows({"scaled", 100}), galleryRows({"poisson2d", 100}, makeNeumann),
          galleryRows({"fe-22", 60}, withDirichletRows), galleryRows({"cross-flux", 60, std::nullopt, 1e-2}),
          galleryRows({"nimrod-q2", 59, std::nullopt, 1e-6})};
}

Values noiseBlock(const Rows& A, int count) {
  Values block;
  for (int c = 0; c < count; ++c) {
    const Values column = A.noise(c);
    block.insert(block.end(), column.begin(), column.end());
  }
  return block;
}

Values tripled(Values values) {
  for (double& value : values) {
    value *= 3;
  }
  return values;
}

/// The levels of the host's setup, under a cycle that may have other kernels.
class LevelsOnHost {
 public:
  explicit LevelsOnHost(const Rows& A)
      : rows_(std::make_shared<Communicator>(networkOf(A.comm)), 0, A.numOwned(), A.offsets.data(),
              A.columns.data(), A.values.data()) {
    settings.smoother = {SmootherSettings::polynomial, 2};
    settings.coarsest.maxFill = 0;
    solver_.setUp(context());
    SetupContext again = context();
    const PreprocessedMatrix preprocessed = again.preprocessed(MatrixPart::Whole);
    frame_ = preprocessed.frame;
    levels = formLevels(preprocessed.finest, solver_.hierarchy(), again);
  }

  Values apply(const KernelSettings& kernels, Values block, int count) {
    settings.cycle.kernels = kernels;
    auto cycle = std::make_unique<Cycle>(rows_.partition().comm(),
                                         CyclePlan{settings.cycle, settings.smoother, settings.coarsest, {}});
    for (const Level& level : levels) {
      cycle->add(level);
    }
    CyclePreconditioner M(std::move(cycle), frame_);
    M.projectOut(solver_.hierarchy().kept.nullSpace);
    const int stride = rows_.partition().numOwned();
    M.apply(2, {block.data(), stride, count}, -1, {block.data(), stride, count});
    return block;
  }

  Settings settings;
  Levels levels;

 private:
  SetupContext context() const {
    return {{rows_.partition(), [this] { return rows_.view(); }, {}, {}}, settings, {}};
  }

  UserRows rows_;
  Solver solver_;
  ScalingAndElimination frame_;
};

TEST(Portable, TheCycleAgreesWithTheHostsToRoundingAndToTheBitOnAnyThreads) {
  for (const Rows& A : matricesOfEachKind()) {
    LevelsOnHost built(A);
    for (const auto& [type, count] : std::vector{std::pair(CycleType::LinearAmli, 1),
                                                 {CycleType::LinearAmli, 9},
                                                 {CycleType::NonlinearAmli, 1}}) {
      built.settings.cycle.type = type;
      built.levels.front().precision = count > 1 ? Precision::Double : Precision::Single;
      const Values x = noiseBlock(A, count);
      const Values portable = built.apply({Kernels::Portable}, x, count);
      const Values onHost = built.apply({Kernels::Host}, x, count);
      // A multiple of x is rounded otherwise, by 1e-15 on the mildest matrix and 2e-10 on the last.
      const double rounding = A.distance(built.apply({Kernels::Host}, tripled(x), count), tripled(onHost));
      EXPECT_LT(rounding, 1e-8);
      EXPECT_LT(A.distance(portable, onHost), 20 * rounding) << A.size << ", " << count;
      if (deviceIsHost) {
        EXPECT_TRUE(built.apply({Kernels::Portable, true}, x, count) == portable)
            << "without staging the messages";
      }
      const PretendedThreads threads(5);
      EXPECT_TRUE(built.apply({Kernels::Portable}, x, count) == portable) << A.size << ", " << count;
    }
  }
}

TEST(Portable, TheIterationsAreThoseOfTheDefault) {
  for (const GalleryChoice& choice : std::vector<GalleryChoice>{{"fd-m45", 112},
                                                                {"fd-22", 112},
                                                                {"fe-45", 112},
                                                                {"fe-22", 112},
                                                                {"circles", 112},
                                                                {"unstructured", 112},
                                                                {"scaled", 112},
                                                                {"rotated3d", 22},
                                                                {"poisson2d", 112},
                                                                {"poisson3d", 22},
                                                                {"fd-aligned", 112},
                                                                {"jumps", 112},
                                                                {"torus-q2", 23},
                                                                {"torus-newton", 23}}) {
    const Rows A = galleryRows(choice);
    const int onHost = iterationsToTheSolution(A, CSolver(A, {{"coarse: max fill", "0"}}));
    EXPECT_LE(iterationsToTheSolution(A, CSolver(A, portableAlone)), 1.15 * onHost + 1) << choice.name;
  }
}

TEST(Portable, AdvectionDoesNotUpsetTheSmoother) {
  for (const char* name : {"upwind", "recirculation", "advection-fe"}) {
    const Rows A = galleryRows({name, 112});
    EXPECT_LE(iterationsToTheSolution(A, CSolver(A, {{"kernels", "portable"}, {"strategy", "plain"}})), 15)
        << name;
  }
}

/// By loxos_apply_on_device, in place.
Values applyOnDevice(const CSolver& M, const Values& block, int count) {
  const DeviceArray<double> x(toArray("block", block));
  const auto stride = static_cast<std::int64_t>(block.size()) / count;
  check(loxos_apply_on_device(M.raw(), count, x.data(), stride, x.data(), stride));
  return toVector(x.toHost());
}

TEST(Portable, VectorsOnTheDeviceNeedThePortableKernels) {
  const Rows A = galleryRows({"scaled", 60});
  const CSolver M(A, portableAlone);
  expectPhrases(M.table(), {"portable kernels", "polynomial"});
  EXPECT_LT(A.distance(applyOnDevice(M, A.noise(0), 1), M.apply(A.noise(0))), 1e-13);
  expectError([&] { applyOnDevice(CSolver(A), A.noise(0), 1); }, {"\"kernels\""});
}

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

TEST_F(Guarded, NeitherSideTouchesTheOthersMemory) {
  for (const Rows& A : matricesOfEachKind()) {
    CSolver M(A, portableAlone);
    M.solve(A.consistentRightHandSide(), 1e-6);
    applyOnDevice(M, noiseBlock(A, 9), 9);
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

TEST_F(Guarded, OnOneRankACycleCopiesOnlyForTheHostsLevelsAndAllocatesNothing) {
  const Rows A = galleryRows({"fe-22", 120}, {}, MPI_COMM_SELF);
  const CSolver M(A, {{"kernels", "portable"}, {"cycle type", "V"}});
  const DeviceArray<double> x(toArray("x", A.noise(0)));
  MemoryGuard::takeCounts();
  check(loxos_apply_on_device(M.raw(), 1, x.data(), 0, x.data(), 0));
  const MemoryGuard::Counts counts = MemoryGuard::takeCounts();
  EXPECT_EQ(counts.copies, 2);
  EXPECT_EQ(counts.allocations, 0);
  EXPECT_GT(counts.launches, 20);
}

}  // namespace
}  // namespace Loxos::Testing
