#include "c/UserRows.hpp"
#include "solver/Solver.hpp"
#include "support/PortableFixtures.hpp"
#include "support/PretendedGpu.hpp"
#include "support/PretendedThreads.hpp"

namespace Loxos::Testing {
namespace {

Values multipleOf(double factor, Values values) {
  for (double& value : values) {
    value *= factor;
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
    auto cycle = std::make_unique<Cycle>(
        rows_.partition().comm(),
        CyclePlan{settings.cycle, settings.smoother, settings.coarsest, {}, smoothsPanels});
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
  bool smoothsPanels = false;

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
      // A multiple of x is rounded otherwise, by 1e-15 on the mildest matrix and 2e-10 on the hardest.
      // Where that falls on a single mode, one multiple may show only a twentieth of it.
      double rounding = 0;
      for (const double factor : {3, 5, 7}) {
        rounding += A.distance(built.apply({Kernels::Host}, multipleOf(factor, x), count),
                               multipleOf(factor, onHost)) /
                    3;
      }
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
                                                                {"torus-newton", 23},
                                                                {"torus-map", 19},
                                                                {"diverted-potential", 27},
                                                                {"diverted-bicubic", 51}}) {
    const Rows A = galleryRows(choice);
    const int onHost = iterationsToTheSolution(A, CSolver(A, {{"coarse: max fill", "0"}}));
    EXPECT_LE(iterationsToTheSolution(A, portableSolver(A)), 1.15 * onHost + 1) << choice.name;
  }
}

TEST(Portable, AdvectionDoesNotUpsetTheSmoother) {
  for (const char* name : {"upwind", "recirculation", "advection-fe"}) {
    const Rows A = galleryRows({name, 112});
    EXPECT_LE(iterationsToTheSolution(A, CSolver(A, {{"kernels", "portable"}, {"strategy", "plain"}})), 15)
        << name;
  }
}

TEST(Portable, TheCycleWithDiagonalBlocksIsSymmetricAndPositive) {
  const Rows A = galleryRows({"torus-q2", 23});
  const CSolver M = portableSolver(A);
  expectPhrases(M.table(), {"rich", "portable kernels", "polynomial"});
  expectSymmetricPositive(A, M, 1e9);
}

TEST(Portable, OnTheSameLevelsTheDiagonalBlocksLeaveLessErrorThanPointsOnAnyThreads) {
  const Rows A = galleryRows({"torus-q2", 23});
  LevelsOnHost built(A);
  built.settings.cycle.type = CycleType::V;
  const Values solution = A.noise(0);
  const Values b = A.times(solution);
  const auto energyLeft = [&](bool smoothsPanels) {
    built.smoothsPanels = smoothsPanels;
    const Values result = built.apply({Kernels::Portable}, b, 1);
    const PretendedThreads threads(5);
    EXPECT_TRUE(built.apply({Kernels::Portable}, b, 1) == result);
    Values error(b.size());
    for (std::size_t i = 0; i < b.size(); ++i) {
      error[i] = solution[i] - (result[i] + b[i]) / 2;
    }
    return A.dot(error, A.times(error));
  };
  EXPECT_LT(energyLeft(true), energyLeft(false) * 2 / 3);
}

TEST(Portable, VectorsOnTheDeviceGiveWhatThoseOnTheHostDoWithEitherKernels) {
  const Rows A = galleryRows({"cross-flux", 60, std::nullopt, 1e-2});
  const Values x = noiseBlock(A, 2);
  for (const char* kernels : {"host", "portable"}) {
    const CSolver M(A, {{"kernels", kernels}, {"strategy", "plain"}});
    Values y(x.size());
    check(loxos_apply(M.raw(), 2, x.data(), A.numOwned(), y.data(), A.numOwned()));
    EXPECT_LT(A.distance(applyOnDevice(M, x, 2), y), 1e-13) << kernels;
    check(loxos_apply_transposed(M.raw(), 2, x.data(), A.numOwned(), y.data(), A.numOwned()));
    EXPECT_LT(A.distance(applyOnDevice(M, x, 2, loxos_apply_transposed_on_device), y), 1e-13) << kernels;
    EXPECT_GT(A.distance(applyOnDevice(M, x, 2), y), 1e-3) << kernels;
  }
}

TEST(Portable, TheDefaultTakesThemOnAGpuUnlessAnotherSmootherIsAskedFor) {
  const Rows A = galleryRows({"poisson2d", 40});
  const auto takesThem = [&](bool hasGpu, const CSolver::Parameters& parameters) {
    const PretendedGpu gpu(hasGpu);
    EXPECT_EQ(loxos_has_gpu(), hasGpu ? 1 : 0);
    return CSolver(A, parameters).table().find("portable kernels") != std::string::npos;
  };
  EXPECT_FALSE(takesThem(false, {}));
  EXPECT_TRUE(takesThem(true, {}));
  EXPECT_TRUE(takesThem(true, {{"smoother: type", "polynomial"}}));
  EXPECT_FALSE(takesThem(true, {{"smoother: type", "Gauss-Seidel"}}));
  EXPECT_FALSE(takesThem(true, {{"preset", "paper"}}));
  EXPECT_FALSE(takesThem(true, {{"kernels", "host"}}));
}

}  // namespace
}  // namespace Loxos::Testing
