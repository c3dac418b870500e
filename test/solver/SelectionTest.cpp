#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <cstring>
#include <fstream>
#include <set>

#include "hierarchy/SetupFailure.hpp"
#include "support/HardMatrices.hpp"

namespace Loxos::Testing {
namespace {

TEST(Selection, TheStrategyThatIsAskedForIsTaken) {
  const Rows easy = galleryRows({"fe-22", 50});
  EXPECT_EQ(CSolver(easy).figure("strategy"), LOXOS_STRATEGY_PLAIN);
  const CSolver rich(easy, {{"strategy", "rich"}});
  EXPECT_EQ(rich.figure("strategy"), LOXOS_STRATEGY_RICH);
  EXPECT_LE(iterationsToTheSolution(easy, rich) * rich.figure("operator_complexity"), 30);
  const CSolver plain(closedFieldLines(60, 1e6), {{"strategy", "plain"}});
  EXPECT_EQ(plain.figure("strategy"), LOXOS_STRATEGY_PLAIN);
  expectPhrases(plain.table(), {"Convergence is poor", "\"strategy\""});
  expectError(
      [&] {
        CSolver(easy, {{"strategy", "direct"}, {"coarse: max fill", "0"}});
      },
      {"\"strategy\" is \"direct\""});
}

TEST(Selection, TheCoarseningThatIsAskedForIsTakenOnEveryLevelAndNamed) {
  for (const char* problem : {"poisson2d", "fe-45", "upwind"}) {
    const Rows A = galleryRows({problem, 70});
    for (const std::string type : {"compatible relaxation", "classical", "misfit"}) {
      SCOPED_TRACE(problem + (", " + type));
      const CSolver M(A, {{"coarsening: type", type.c_str()}});
      const std::string table = M.table();
      int levelsOfType = 0;
      for (std::size_t at = 0; (at = table.find(' ' + type + '\n', at + 1)) != std::string::npos;) {
        ++levelsOfType;
      }
      EXPECT_GT(levelsOfType, 0);
      EXPECT_EQ(levelsOfType, M.figure("levels") - 1) << table;
      EXPECT_LE(iterationsToTheSolution(A, M), 25);
    }
  }
}

TEST(Selection, ACoarseningOfPlainLevelsRulesOutRichOnesAndConflictsAreRefused) {
  const Rows A = galleryRows({"nimrod-q2", 59});
  const CSolver M(A, {{"coarsening: type", "compatible relaxation"}, {"coarse: max fill", "0"}});
  EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_PLAIN);
  expectPhrases(M.table(), {"A rich setup was not tried, since \"coarsening: type\""});
  expectError(
      [&] {
        CSolver(A, {{"coarsening: type", "misfit"}, {"strategy", "plain"}});
      },
      {"\"misfit\", which needs \"strategy\" \"rich\""});
  expectError(
      [&] {
        CSolver(A, {{"strategy", "rich"}, {"coarsening: type", "classical"}});
      },
      {"\"classical\", which needs \"strategy\" \"plain\""});
}

TEST(Selection, RichLevelsThatStayPoorAreNotSaidToHaveBeenLeftOut) {
  const CSolver M(closedFieldLines(120, 1e8), {{"coarse: max fill", "0"}});
  expectPhrases(M.table(), {"strategy rich", "A further rich setup was not tried"});
}

// Each rise of the limit stops the test, which must go on as if it had not.
TEST(Selection, ATestThatNoRemedyEndsRunsToItsEnd) {
  const CSolver M(closedFieldLines(60, 1e6), {{"strategy", "plain"}});
  EXPECT_GE(M.figure("predicted_iterations"), 75);
}

TEST(Selection, EachParameterThatRulesAStrategyOutIsNamed) {
  const Rows A = closedFieldLines(50, 1e6);
  for (const auto& [name, value] : std::vector{std::pair("bootstrap: rich caliber", "0"),
                                               {"bootstrap: cycles", "0"},
                                               {"interpolation: caliber", "2"}}) {
    const CSolver M(A, {{name, value}, {"coarse: max fill", "0"}});
    EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_PLAIN);
    expectPhrases(M.table(), {'"' + std::string(name) + '"'});
  }
}

TEST(Selection, WeightsOverTenDecadesAreNotMistakenForEasy) {
  const Rows A = randomWeights(70, 1e-10);
  const CSolver plain(A, {{"strategy", "plain"}});
  expectHonestPrediction(A, plain);
  EXPECT_LE(iterationsToTheSolution(A, CSolver(A)), 25);
}

TEST(Selection, ThePredictionIsHonestOnCurlCurl) {
  constexpr long long side = 30;
  // The curl lives on the cells and the divergence on the nodes of a periodic staggered grid.
  const auto edge = [](long long x, long long y, int axis) {
    return 2 * ((x + side) % side + side * ((y + side) % side)) + axis;
  };
  const Rows A(2 * side * side, [&](long long id, StencilRow& row) {
    const int axis = static_cast<int>(id % 2);
    for (const int back : {0, 1}) {
      const auto add = [&](double weight, const StencilRow& form) {
        const auto own =
            std::find_if(form.begin(), form.end(), [&](const auto& term) { return term.first == id; });
        for (const auto& [column, value] : form) {
          row.emplace_back(column, weight * own->second * value);
        }
      };
      long long x = id / 2 % side - back * axis;
      long long y = id / 2 / side - back * (1 - axis);
      add(1e3, {{edge(x, y, 0), 1}, {edge(x + 1, y, 1), 1}, {edge(x, y + 1, 0), -1}, {edge(x, y, 1), -1}});
      x = id / 2 % side + back * (1 - axis);
      y = id / 2 / side + back * axis;
      add(1, {{edge(x, y, 0), 1}, {edge(x, y, 1), 1}, {edge(x - 1, y, 0), -1}, {edge(x, y - 1, 1), -1}});
    }
    row.emplace_back(id, 1e-2);
  });
  expectHonestPrediction(A, CSolver(A, {{"coarse: max fill", "0"}}));
}

TEST(Selection, FurtherWorkIsNeverKeptIfItIsClearlyWorse) {
  for (const Rows& A : {galleryRows({"nimrod-q3", 60, std::nullopt, 1e-7}), closedFieldLines(70, 3e3),
                        galleryRows({"pinch-q2", 15})}) {
    int fewest = 500;
    for (const char* cycles : {"0", "1", "2", "4"}) {
      const CSolver M(A, {{"coarse: max fill", "0"}, {"bootstrap: cycles", cycles}});
      const int iterations = iterationsToSolve(A, M, A.noise(0), 1e-5);
      EXPECT_LE(iterations, 1.3 * fewest) << cycles;
      fewest = std::min(fewest, iterations);
    }
  }
}

const char* failingStage = "";

void failIn(const char* stage, int isBeginning) {
  if (isBeginning != 0 && std::strcmp(stage, failingStage) == 0) {
    throw std::bad_alloc();
  }
}

CSolver& setUpWithoutMemoryIn(const char* stage, CSolver& M, const Rows& A) {
  failingStage = stage;
  loxos_watch_stages(failIn);
  EXPECT_NO_THROW(M.setUp(A));
  loxos_watch_stages(nullptr);
  return M;
}

TEST(Selection, ARichSetupThatRunsOutOfMemoryLeavesThePlainLevels) {
  const Rows A = galleryRows({"nimrod-q2", 59});
  CSolver M(A, {{"coarse: max fill", "0"}, {"reuse: type", "none"}});
  EXPECT_EQ(setUpWithoutMemoryIn("coarsening by misfit", M, A).figure("strategy"), LOXOS_STRATEGY_PLAIN);
  expectPhrases(M.table(), {"A rich setup ran out of memory"});
  EXPECT_TRUE(M.apply(A.noise(0)) == CSolver(A, {{"strategy", "plain"}}).apply(A.noise(0)));
}

TEST(Selection, APlainSetupThatFailsIsRepeatedInDoublePrecision) {
  const Rows A = galleryRows({"fe-22", 60});
  static bool hasFailed = false;
  hasFailed = false;
  loxos_watch_stages([](const char* stage, int /*isBeginning*/) {
    if (std::strcmp(stage, "rate test") == 0 && !std::exchange(hasFailed, true)) {
      throw SetupFailure("the cycle is not definite");
    }
  });
  const CSolver M(A, {{"strategy", "plain"}});
  loxos_watch_stages(nullptr);
  const double fromSingle = A.distance(M.apply(A.noise(0)), CSolver(A).apply(A.noise(0)));
  EXPECT_GT(fromSingle, 0);
  EXPECT_LT(fromSingle, 1e-4);
}

TEST(Selection, ParametersThatDifferBetweenTheRanksAreBadInputOnAll) {
  const Rows A = galleryRows({"fe-22", 30});
  if (A.numOwned() == A.size) {
    GTEST_SKIP() << "it needs several ranks";
  }
  const char* levels = A.first == 0 ? "2" : "3";
  expectError([&] { CSolver(A, {{"max levels", levels}}); }, {"\"max levels\" differs between the ranks"});
  EXPECT_LE(iterationsToSolve(A, CSolver(A, {{"verbosity", A.first == 0 ? "none" : "low"}})), 15);
}

#ifdef LOXOS_TESTS_HAVE_MUMPS

TEST(Selection, AFactorisationThatRunsOutOfMemoryHandsOverAndSoDoesThePlainSetup) {
  const AllowFactorisation allowed;
  const Rows A = galleryRows({"nimrod-q2", 59});
  CSolver M(A, {{"reuse: type", "none"}});
  EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_DIRECT);
  for (const char* stage : {"analysis", "factorisation"}) {
    EXPECT_EQ(setUpWithoutMemoryIn(stage, M, A).figure("strategy"), LOXOS_STRATEGY_RICH);
    EXPECT_LE(iterationsToTheSolution(A, M), 35);
  }
  const Rows easy = galleryRows({"fe-22", 30});
  EXPECT_EQ(setUpWithoutMemoryIn("interpolation", M, easy).figure("strategy"), LOXOS_STRATEGY_DIRECT);
  EXPECT_LE(iterationsToTheSolution(easy, M), 2);
}

#ifndef __SANITIZE_ADDRESS__
TEST(Selection, AFactorThatDoesNotFitOneRankIsNotAttempted) {
  const Rows A = galleryRows({"poisson3d", 36});
  CSolver M(galleryRows({"poisson3d", 12}), {{"strategy", "direct"}});
  rlimit before{};
  getrlimit(RLIMIT_AS, &before);
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlimit tight{static_cast<rlim_t>(pages * static_cast<double>(sysconf(_SC_PAGESIZE)) + 90e6),
                     before.rlim_max};
  setrlimit(RLIMIT_AS, A.first + A.numOwned() == A.size ? &tight : &before);
  EXPECT_NO_THROW(M.setUp(A));
  setrlimit(RLIMIT_AS, &before);
  EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_PLAIN);
  expectPhrases(M.table(), {"more than is free"});
}
#endif

TEST(Selection, TheDefaultTakesAnyFillThatFitsInMemory) {
  // Each row of this graph Laplacian has two neighbours far away, so that it has no small separator.
  constexpr long long size = 4001;
  const Rows A(size, [](long long id, StencilRow& row) {
    for (const long long other : {(id + 1) % size, (id + size - 1) % size, id * 2 % size, id * 2001 % size}) {
      row.emplace_back(other, -1.0);
    }
    row.emplace_back(id, 4.001);
  });
  const CSolver M(A, {{"strategy", "direct"}});
  EXPECT_GT(M.figure("factor_entries"), 25 * 5 * size);
  EXPECT_LE(iterationsToTheSolution(A, M), 2);
}

TEST(Selection, ADenseMatrixIsFactorisedWithoutDissection) {
  constexpr long long size = 1200;
  const auto unit = [](long long i) { return std::sqrt(2.0 / size) * std::sin(static_cast<double>(i)); };
  const auto eigenvalue = [](long long i) {
    return std::pow(1e-6, static_cast<double>(i * 7 % size) / size);
  };
  double norm = 0;
  double energy = 0;
  for (long long i = 0; i < size; ++i) {
    norm += unit(i) * unit(i);
    energy += unit(i) * eigenvalue(i) * unit(i);
  }
  // H D H for the reflection H along `unit`.
  const Rows A(size, [&](long long i, StencilRow& row) {
    for (long long j = 0; j < size; ++j) {
      const double outer = 2 * (unit(i) * unit(j)) / norm;
      row.emplace_back(
          j, (i == j ? eigenvalue(i) : 0.0) + outer * (2 * energy / norm - (eigenvalue(i) + eigenvalue(j))));
    }
  });
  EXPECT_LE(iterationsToTheSolution(A, CSolver(A, {{"strategy", "direct"}})), 2);
}

/// How often the setup begins a stage, apart from those within the patch.
int timesInSetup(const std::string& name, CSolver& M, const Rows& A) {
  static std::multiset<std::string> begun;
  static bool isOnPatch = false;
  begun.clear();
  loxos_watch_stages([](const char* stage, int isBeginning) {
    if (isBeginning != 0 && !isOnPatch) {
      begun.insert(stage);
    }
    isOnPatch = std::strcmp(stage, "patch") == 0 ? isBeginning != 0 : isOnPatch;
  });
  M.setUp(A);
  loxos_watch_stages(nullptr);
  return static_cast<int>(begun.count(name));
}

int timesInSetup(const std::string& name, const Rows& A) {
  CSolver M;
  return timesInSetup(name, M, A);
}

TEST(Selection, APatchSparesTheLevelsOfALargeHardMatrix) {
  const AllowFactorisation allowed;
  EXPECT_EQ(timesInSetup("interpolation", galleryRows({"nimrod-q3", 200})), 0);
  EXPECT_GT(timesInSetup("interpolation", galleryRows({"circles", 200})), 0);
}

TEST(Selection, APatchThatRunsOutOfMemoryIsPassedOver) {
  const Rows A = galleryRows({"fe-22", 160});
  CSolver M;
  EXPECT_LE(iterationsToSolve(A, setUpWithoutMemoryIn("patch", M, A)), 15);
}

TEST(Selection, NoPatchIsTriedWithoutPositiveCouplingsOrIfTheSmootherWillDo) {
  EXPECT_EQ(timesInSetup("patch", galleryRows({"jumps", 160})), 0);
  EXPECT_EQ(timesInSetup("patch", galleryRows({"fe-22", 160})), 1);
  const Rows mass = galleryRows({"fe-22", 160}, [](long long id, StencilRow& row) {
    for (auto& [column, value] : row) {
      const long long distance = std::abs(column - id);
      value = distance == 0 ? 16 : (distance == 1 || distance == 160 ? 4 : 1);
    }
  });
  EXPECT_EQ(timesInSetup("patch", mass), 0);
}

TEST(SerialSelection, ARichSetupWhoseCoarseningStallsGivesWayToAFactorisation) {
  const AllowFactorisation allowed;
  const Rows A = galleryRows({"pinch-guenter", 35});
  CSolver M;
  EXPECT_EQ(timesInSetup("coarsening by misfit", M, A), 0);  // the patch has shown it
  EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_DIRECT);
  expectPhrases(M.table(), {"no local interpolation fits"});

  static int coarsenings = 0;
  coarsenings = 0;
  failingStage = "patch";
  loxos_watch_stages([](const char* stage, int isBeginning) {
    failIn(stage, isBeginning);
    coarsenings += isBeginning != 0 && std::strcmp(stage, "coarsening by misfit") == 0 ? 1 : 0;
  });
  const CSolver withoutPatch(A);
  loxos_watch_stages(nullptr);
  EXPECT_EQ(coarsenings, 1);  // whole rich levels would each have had one more
  expectPhrases(withoutPatch.table(), {"MUMPS", "no local interpolation fits"});
}

// Their test is cut short for the rich setup, while their solves still seem cheaper than this factor.
TEST(SerialSelection, HopelessLevelsAreNotKeptWhenTheRichSetupFails) {
  const AllowFactorisation allowed;
  const Rows A = galleryRows({"pinch-guenter", 35});
  CSolver M;
  EXPECT_EQ(setUpWithoutMemoryIn("coarsening by misfit", M, A).figure("strategy"), LOXOS_STRATEGY_DIRECT);
  expectPhrases(M.table(), {"A rich setup ran out of memory"});
}

TEST(Selection, NoNullVectorIsInventedForAnIllConditionedMatrix) {
  const AllowFactorisation allowed;
  for (const Rows& A : {closedFieldLines(60, 1e11), elasticStrip(2000, 1, true)}) {
    const CSolver M(A);
    EXPECT_EQ(M.figure("null_vectors"), 0);
    // The factor's own accuracy is the condition number, about 1e14, times the rounding unit.
    EXPECT_LE(A.distance(M.apply(A.times(A.smoothAndRough())), A.smoothAndRough()), 0.05);
  }
}

TEST(Selection, SingularMatricesAreFactorisedToo) {
  const auto conservative = [](long long x, long long y, int dx, int dy) {
    return x + dx < 0 || x + dx >= 40 || y + dy < 0 || y + dy >= 40 ? 0.0 : 1 + 0.2 * dx * (y < 20 ? 1 : -1);
  };
  for (const auto& [A, nullVectors] : std::vector{std::pair(galleryRows({"poisson2d", 40}, makeNeumann), 1),
                                                  {elasticStrip(100, 6, false), 3},
                                                  {fivePoints(40, conservative), 1}}) {
    const CSolver M(A, {{"strategy", "direct"}});
    EXPECT_EQ(M.figure("null_vectors"), nullVectors);
    EXPECT_LE(M.solve(A.consistentRightHandSide()).iterations, 2);
  }
}

#endif

}  // namespace
}  // namespace Loxos::Testing
