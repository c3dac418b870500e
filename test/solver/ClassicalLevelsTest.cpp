#include <cmath>
#include <cstring>

#include "support/HardMatrices.hpp"

namespace Loxos::Testing {
namespace {

constexpr int side = 320;

bool ranClassicalSetup(const CSolver& M) {
  return M.table().find("  classical\n") != std::string::npos;
}

struct StagesSeen {
  bool testVectors = false;
  bool classicalCoarsening = false;
};

StagesSeen stagesWhenSettingUp(CSolver& M, const Rows& A) {
  static StagesSeen seen;
  seen = {};
  loxos_watch_stages([](const char* stage, int /*isBeginning*/) {
    seen.testVectors = seen.testVectors || std::strcmp(stage, "test vectors") == 0;
    seen.classicalCoarsening = seen.classicalCoarsening || std::strcmp(stage, "independent set") == 0;
  });
  EXPECT_NO_THROW(M.setUp(A));
  loxos_watch_stages(nullptr);
  return seen;
}

void expectClassicalLevelsAlone(const Rows& A, int mostIterations) {
  CSolver M;
  EXPECT_FALSE(stagesWhenSettingUp(M, A).testVectors);
  EXPECT_TRUE(ranClassicalSetup(M));
  EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_PLAIN);
  EXPECT_LE(M.figure("operator_complexity"), 3.5);
  EXPECT_LE(iterationsToTheSolution(A, M), mostIterations);
  expectHonestPrediction(A, M);
}

/// Finite volumes, with the harmonic mean of the cells' conductivities on each face.
Rows cells(const std::function<double(double x, double y)>& conductivity) {
  return fivePoints(side, [&](long long x, long long y, int dx, int dy) {
    const auto resistance = [&](long long i, long long j) {
      return 1 / conductivity(static_cast<double>(i), static_cast<double>(j));
    };
    return 2 / (resistance(x, y) + resistance(x + dx, y + dy));
  });
}

double waves(double x, double y) {
  return std::sin(x / 3 + std::cos(y / 7)) * std::sin(y / 4 + 2 * std::cos(x / 11));
}

TEST(ClassicalLevels, DiffusionAndUpwindAdvectionNeedNoTestVectors) {
  for (const char* name : {"poisson2d", "jumps", "fd-aligned", "stretched", "upwind", "recirculation"}) {
    SCOPED_TRACE(name);
    expectClassicalLevelsAlone(galleryRows({name, side}), 15);
  }
  constexpr long long edge = 47;
  const Rows sevenPoints(edge * edge * edge, [](long long id, StencilRow& row) {
    row.emplace_back(id, 6);
    for (const long long stride : {1LL, edge, edge * edge}) {
      const long long place = id / stride % edge;
      for (const long long step : {-1, 1}) {
        if (place + step >= 0 && place + step < edge) {
          row.emplace_back(id + step * stride, -1);
        }
      }
    }
  });
  expectClassicalLevelsAlone(sevenPoints, 15);
}

TEST(ClassicalLevels, ThinWallsAndRoughFieldsAreSolvedWhateverTheirContrast) {
  const auto walls = [](double x, double y) { return std::fmod(x, 47) == 20 || std::fmod(y, 53) == 20; };
  expectClassicalLevelsAlone(cells([&](double x, double y) { return walls(x, y) ? 1e-6 : 1; }), 15);
  expectClassicalLevelsAlone(cells([](double x, double y) { return waves(x, y) > 0.3 ? 1e5 : 1; }), 15);
  expectClassicalLevelsAlone(cells([](double x, double y) { return std::exp(7 * waves(x, y)); }), 20);
  expectClassicalLevelsAlone(randomWeights(side, 1e-6), 20);
}

// Such regions shrink to null points, whose neighbours get no weight from them.
TEST(ClassicalLevels, RegionsThatAllButFloatAreNoReasonForARefusal) {
  const Rows A = cells([](double x, double y) { return std::exp(18 * waves(x, y)); });
  CSolver M(A, {{"strategy", "plain"}, {"reuse: type", "none"}});
  EXPECT_TRUE(stagesWhenSettingUp(M, A).classicalCoarsening);
  EXPECT_EQ(M.table().find("A classical setup failed"), std::string::npos);
  EXPECT_TRUE(std::isfinite(A.dot(A.noise(0), M.apply(A.noise(0)))));
}

TEST(ClassicalLevels, TheCycleIsSymmetricAndKeepsTheNullVectorOfANeumannProblem) {
  const Rows clamped = galleryRows({"jumps", side});
  expectSymmetricPositive(clamped, CSolver(clamped));
  const Rows A = galleryRows({"poisson2d", side}, makeNeumann);
  const CSolver M(A);
  EXPECT_TRUE(ranClassicalSetup(M));
  EXPECT_EQ(M.figure("null_vectors"), 1);
  EXPECT_LE(iterationsToSolve(A, M, A.consistentRightHandSide()), 12);
}

TEST(ClassicalLevels, OneRowThatBreaksTheSignsLeavesTheMatrixToTheTestVectors) {
  constexpr long long odd = side * 200 + 101;
  const auto changed = [&](const std::function<double(long long, long long, double)>& change) {
    return galleryRows({"poisson2d", side}, [&](long long id, StencilRow& row) {
      for (auto& [column, value] : row) {
        value = change(id, column, value);
      }
    });
  };
  const Rows positive = changed([&](long long i, long long j, double value) {
    return std::min(i, j) == odd && std::max(i, j) == odd + 1 ? -value / 10 : value;
  });
  const Rows otherUnit = changed([&](long long i, long long j, double value) {
    return value * (i == odd ? 2 : 1) * (j == odd ? 2 : 1);
  });
  EXPECT_FALSE(ranClassicalSetup(CSolver(positive)));
  EXPECT_FALSE(ranClassicalSetup(CSolver(otherUnit)));
}

TEST(SerialClassicalLevels, WhatSteersTheTestVectorsIsObeyedAndNamed) {
  const Rows A = galleryRows({"poisson2d", side});
  for (const auto& parameter : CSolver::Parameters{
           {"strength: sample", "false"}, {"test vectors: count", "16"}, {"interpolation: caliber", "2"}}) {
    expectPhrases(CSolver(A, {parameter}).table(), {"A classical setup was not tried", parameter.first});
  }
  EXPECT_FALSE(ranClassicalSetup(CSolver(A, {}, {A.smoothAndRough()})));
  const CSolver shallow(A, {{"max levels", "5"}, {"test vectors: seed", "1"}, {"cycle type", "W"}});
  EXPECT_TRUE(ranClassicalSetup(shallow));
  EXPECT_EQ(shallow.figure("levels"), 5);
}

TEST(ClassicalLevels, AFailureHandsOverToTheTestVectors) {
  const Rows A = galleryRows({"poisson2d", side});
  CSolver M;
  loxos_watch_stages([](const char* stage, int isBeginning) {
    if (isBeginning != 0 && std::strcmp(stage, "independent set") == 0) {
      throw std::bad_alloc();
    }
  });
  EXPECT_NO_THROW(M.setUp(A));
  loxos_watch_stages(nullptr);
  expectPhrases(M.table(), {"A classical setup ran out of memory", "strategy plain"});
  EXPECT_LE(iterationsToTheSolution(A, M), 12);
}

// Two levels are too few where the second is only smoothed.
TEST(SerialClassicalLevels, SlowOnesHandOverToTheTestVectors) {
  const Rows A = galleryRows({"poisson2d", side});
  CSolver M(A, {{"strategy", "plain"},
                {"max levels", "2"},
                {"coarse: max direct size", "10"},
                {"reuse: type", "none"}});
  const StagesSeen seen = stagesWhenSettingUp(M, A);
  EXPECT_TRUE(seen.classicalCoarsening && seen.testVectors);
  expectPhrases(M.table(), {"Convergence is poor"});
  expectHonestPrediction(A, M);
}

TEST(ClassicalLevels, TheyAreReusedForNewValues) {
  const auto at = [](double time) {
    return cells([=](double x, double y) { return std::exp(2 * waves(x + time, y)); });
  };
  CSolver M(at(0));
  const Rows later = at(0.05);
  EXPECT_EQ(M.setUp(later).figure("reused_setup"), 1);
  EXPECT_LE(iterationsToTheSolution(later, M), 15);
}

}  // namespace

}  // namespace Loxos::Testing
