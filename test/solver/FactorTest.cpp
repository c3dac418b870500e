#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <set>

#include "cycle/coarsest/FactorCost.hpp"
#include "support/FinestLevel.hpp"
#include "support/HardMatrices.hpp"
#include "support/PretendedGpu.hpp"

#if defined(LOXOS_TESTS_HAVE_MUMPS) && defined(LOXOS_TESTS_HAVE_SINGLE_MUMPS)

namespace Loxos::Testing {
namespace {

/// Guenter's scheme in a periodic cube with a helical field, on which multigrid fails.
struct HelicalField {
  double ratio = 1e7;
  double mass = 0.1;
  double flow = 0;  ///< upwind, along x
  double tilt = 0;  ///< of the field towards x
  long long side = 22;

  long long idOf(long long x, long long y, long long z) const {
    return (x + side) % side + side * ((y + side) % side + side * ((z + side) % side));
  }

  void addCell(long long x, long long y, long long z, int own, StencilRow& row) const {
    const auto wave = [&](long long index) {
      return std::sin(2 * M_PI * (static_cast<double>((index + side) % side) + 0.5) /
                      static_cast<double>(side));
    };
    const auto slope = [&](int corner) {
      return (tilt + 0.3 * wave(y)) * (corner % 2 - 0.5) - 0.4 * wave(x) * (corner % 4 < 2 ? -0.5 : 0.5) +
             (corner < 4 ? -0.5 : 0.5);
    };
    for (int other = 0; other < 8; ++other) {
      row.emplace_back(idOf(x + other % 2, y + other / 2 % 2, z + other / 4),
                       ratio * slope(own) * slope(other));
    }
  }

  Rows rows() const {
    return {side * side * side, [this](long long id, StencilRow& row) {
              const long long x = id % side;
              const long long y = id / side % side;
              const long long z = id / side / side;
              for (int own = 0; own < 8; ++own) {
                addCell(x - own % 2, y - own / 2 % 2, z - own / 4, own, row);
              }
              for (const int step : {-1, 1}) {
                row.emplace_back(idOf(x + step, y, z), step < 0 ? -1 - flow : -1);
                row.emplace_back(idOf(x, y + step, z), -1);
                row.emplace_back(idOf(x, y, z + step), -1);
              }
              row.emplace_back(id, 6 + mass + flow);
            }};
  }
};

class Factor : public testing::Test {
 protected:
  /// How often the setup begins each stage.
  static std::multiset<std::string> stagesOfSetup(CSolver& M, const Rows& A) {
    static std::multiset<std::string> begun;
    begun.clear();
    loxos_watch_stages([](const char* stage, int isBeginning) {
      if (isBeginning != 0) {
        begun.insert(stage);
      }
    });
    M.setUp(A);
    loxos_watch_stages(nullptr);
    return begun;
  }

  static CSolver emptySolver(const CSolver::Parameters& parameters = {{"bootstrap: rich caliber", "0"}}) {
    CSolver M;
    for (const auto& [name, value] : parameters) {
      check(loxos_set_parameter(M.raw(), name, value));
    }
    return M;
  }

  /// The residual that one apply leaves, over that of the factor in double precision.
  static double residualOverExact(const Rows& A, const CSolver& M, const Values& b) {
    return A.distance(A.times(M.apply(b)), b) /
           A.distance(A.times(CSolver(A, {{"strategy", "direct"}}).apply(b)), b);
  }

 private:
  AllowFactorisation allowed_;
};

TEST_F(Factor, TheDefaultTakesSinglePrecisionInThreeDimensionsAndIsAsAccurate) {
  const Rows A = HelicalField().rows();
  const CSolver M(A);
  const CSolver exact(A, {{"strategy", "direct"}});
  EXPECT_EQ(M.figure("factor_precision"), LOXOS_PRECISION_SINGLE);
  EXPECT_EQ(exact.figure("factor_precision"), LOXOS_PRECISION_DOUBLE);
  expectPhrases(M.table(), {"in single precision"});
  for (const Values& b :
       {A.noise(0), A.vector([](long long id) { return 2 + std::sin(1e-3 * static_cast<double>(id)); })}) {
    const CSolver::Solution solution = M.solve(b);
    EXPECT_GT(solution.iterations, 2);
    EXPECT_LE(solution.iterations, 25);
    // The condition number is about 1e9, so neither can be surer than this.
    EXPECT_LE(A.distance(solution.x, exact.solve(b).x), 1e-7);
  }
}

// The user's Krylov method need not be flexible, and would go wrong with an operator that rounds to float.
TEST_F(Factor, ApplyIsExactInSinglePrecisionToo) {
  const Rows A = HelicalField().rows();
  const CSolver M = emptySolver().setUp(A);
  EXPECT_EQ(M.figure("factor_precision"), LOXOS_PRECISION_SINGLE);
  const Values b = A.noise(0);
  EXPECT_LE(residualOverExact(A, M, b), 10);

  const std::vector<double> factors{1, 0, 1e200, 1e-200, NAN};
  Values block;
  for (const double factor : factors) {
    std::transform(b.begin(), b.end(), std::back_inserter(block),
                   [=](double entry) { return factor * entry; });
  }
  check(loxos_apply(M.raw(), 5, block.data(), A.numOwned(), block.data(), A.numOwned()));
  const auto unscaledColumn = [&](int c) {
    return A.vector(
        [&](long long id) { return block[c * A.numOwned() + id - A.first] / (c == 1 ? 1 : factors[c]); });
  };
  for (const int c : {0, 2, 3}) {
    EXPECT_LE(A.distance(unscaledColumn(c), M.apply(b)), 1e-7) << c;
  }
  EXPECT_EQ(A.dot(unscaledColumn(1), unscaledColumn(1)), 0);
  EXPECT_TRUE(std::isnan(block.back()));
}

TEST_F(Factor, TwoDimensionsAndManySolvesGetDoublePrecision) {
  EXPECT_EQ(CSolver(closedFieldLines(80, 1e6)).figure("factor_precision"), LOXOS_PRECISION_DOUBLE);
  EXPECT_EQ(CSolver(HelicalField().rows(), {{"expected solves", "100"}}).figure("factor_precision"),
            LOXOS_PRECISION_DOUBLE);
  EXPECT_EQ(CSolver(galleryRows({"fe-22", 30})).figure("factor_precision"), 0);
}

TEST_F(Factor, DoublePrecisionFollowsIfSingleFailsAndKeepsTheOrder) {
  const Rows A = HelicalField{1e12, 1}.rows();
  CSolver M = emptySolver();
  const auto stages = stagesOfSetup(M, A);
  EXPECT_EQ(M.figure("factor_precision"), LOXOS_PRECISION_DOUBLE);
  EXPECT_EQ(stages.count("factorisation"), 2U);
  EXPECT_LE(stages.count("ordering"), 1U);
  // From a given order, MUMPS merges slightly other fronts.
  const double entriesInSingle = emptySolver().setUp(HelicalField().rows()).figure("factor_entries");
  EXPECT_NEAR(M.figure("factor_entries") / entriesInSingle, 1, 0.05);
  EXPECT_LE(A.distance(M.apply(A.times(A.smoothAndRough())), A.smoothAndRough()), 1e-2);
}

TEST_F(Factor, ASingularMatrixTakesSinglePrecision) {
  const Rows A = HelicalField{1e6, 0}.rows();
  const CSolver M = emptySolver().setUp(A);
  EXPECT_EQ(M.figure("factor_precision"), LOXOS_PRECISION_SINGLE);
  EXPECT_EQ(M.figure("null_vectors"), 1);
  const Values b = A.times(A.smoothAndRough());
  EXPECT_LE(A.distance(A.times(M.solve(b).x), b), 1e-8);
  EXPECT_LE(iterationsToSolve(A, M, b, 1e-12), 2);
}

TEST_F(Factor, ANonsymmetricMatrixTakesSinglePrecision) {
  const Rows A = HelicalField{1e7, 0.1, 5}.rows();
  const CSolver M = emptySolver().setUp(A);
  EXPECT_EQ(M.figure("factor_precision"), LOXOS_PRECISION_SINGLE);
  EXPECT_EQ(M.figure("is_matrix_symmetric"), 0);
  EXPECT_LE(iterationsToTheSolution(A, M), 20);
  EXPECT_LE(residualOverExact(A, M, A.noise(0)), 10);
}

TEST_F(Factor, UnknownsFarBeyondTheRangeOfFloatTakeSinglePrecision) {
  const auto unit = [](long long id) { return std::pow(1e60, noiseAt(id, 3)); };
  const Rows plain = HelicalField{1e6}.rows();
  const Rows A = withUnknownsScaled(plain, unit);
  const CSolver M = emptySolver().setUp(A);
  EXPECT_EQ(M.figure("factor_precision"), LOXOS_PRECISION_SINGLE);
  const Values known = plain.smoothAndRough();
  const Values b = A.times(A.vector([&](long long id) { return known[id - A.first] / unit(id); }));
  const Values x = M.apply(b);
  EXPECT_LE(A.distance(A.vector([&](long long id) { return x[id - A.first] * unit(id); }), known), 1e-6);
}

TEST_F(Factor, PenaltyRowsDoNotEndTheApplyEarly) {
  Rows A = HelicalField{1e6}.rows();
  for (std::int64_t i = 0; i < A.numOwned(); ++i) {
    A.values[A.offsets[i + 1] - 1] += (A.first + i) % 1001 == 0 ? 1e40 : 0;  // the diagonal comes last
  }
  const CSolver M = emptySolver().setUp(A);
  EXPECT_EQ(M.figure("factor_precision"), LOXOS_PRECISION_SINGLE);
  const Values known = A.smoothAndRough();
  EXPECT_LE(A.distance(M.apply(A.times(known)), known), 1e-6);
}

#ifndef __SANITIZE_ADDRESS__
TEST(SerialFactorCost, RowsWithTheSameColumnsAreOrderedAsOne) {
  const auto estimateFor = [](const char* name) {
    return estimateFactor(finestLevelOf(galleryRows({name, 35})).A, 3000, true);
  };
  EXPECT_EQ(estimateFor("rotated3d").rowsInNode, 1);
  const FactorSize hermite = estimateFor("diverted-tricubic");
  EXPECT_GT(hermite.rowsInNode, 3);
  FactorSize large{1e5, 2e7, 1e8, 1e12};
  const double apart = analysisCost(large, Communicator());
  large.rowsInNode = hermite.rowsInNode;
  EXPECT_LT(analysisCost(large, Communicator()), apart / 2);
}

TEST(SerialFactor, SinglePrecisionIsTakenIfOnlyItFitsAndLevelsIfNeitherDoes) {
  const AllowFactorisation allowed;
  HelicalField field;
  field.side = 26;
  const Rows A = field.rows();
  const CSolver::Parameters manySolves{{"expected solves", "100"}, {"bootstrap: rich caliber", "0"}};
  const double factorBytes = sizeof(double) * CSolver(A, manySolves).figure("factor_entries");
  static double room = 0;
  rlimit before{};
  getrlimit(RLIMIT_AS, &before);
  const auto setUpWithRoomFor = [&](double bytes) {
    room = bytes;
    loxos_watch_stages([](const char* stage, int isBeginning) {
      rlimit limit{};
      getrlimit(RLIMIT_AS, &limit);
      if (std::strcmp(stage, "analysis") == 0 && isBeginning == 0 && room > 0) {
        double pages = 0;
        std::ifstream("/proc/self/statm") >> pages;
        limit.rlim_cur =
            static_cast<rlim_t>(pages * static_cast<double>(sysconf(_SC_PAGESIZE)) + std::exchange(room, 0));
        setrlimit(RLIMIT_AS, &limit);
      }
    });
    CSolver M(A, manySolves);
    loxos_watch_stages(nullptr);
    setrlimit(RLIMIT_AS, &before);
    return M;
  };
  // What the heap gives back depends on the tests before, so the room shrinks until the choice changes.
  double bytes = 2 * factorBytes;
  const auto firstSetupWithout = [&](int precision) {
    for (;; bytes *= 0.75) {
      CSolver M = setUpWithRoomFor(bytes);
      if (M.figure("factor_precision") != precision || bytes < factorBytes / 100) {
        return M;
      }
    }
  };
  {
    const CSolver single = firstSetupWithout(LOXOS_PRECISION_DOUBLE);
    EXPECT_EQ(single.figure("factor_precision"), LOXOS_PRECISION_SINGLE);
    EXPECT_LE(iterationsToTheSolution(A, single), 25);
  }
  bytes *= 0.6;
  const CSolver levels = firstSetupWithout(LOXOS_PRECISION_SINGLE);
  EXPECT_EQ(levels.figure("strategy"), LOXOS_STRATEGY_PLAIN);
  expectPhrases(levels.table(), {"more than is free"});
}
#endif

TEST_F(Factor, TheOldFactorServesWhileTheMatrixChangesSlowly) {
  CSolver M = emptySolver();
  int numFactors = 0;
  for (int step = 0; step < 12; ++step) {
    const Rows A = HelicalField{1e6 * (1 + 0.01 * step)}.rows();
    const auto stages = stagesOfSetup(M, A);
    numFactors += static_cast<int>(stages.count("factorisation"));
    EXPECT_EQ(M.figure("factor_age") > 0, stages.count("factorisation") == 0) << step;
    EXPECT_LE(iterationsToTheSolution(A, M), 15) << step;
    EXPECT_LE(iterationsToSolve(A, M, A.noise(0), 1e-6), 15) << step;
  }
  EXPECT_LE(numFactors, 3);
  // It has served so many solves that its successor is in double precision.
  EXPECT_EQ(M.figure("factor_precision"), LOXOS_PRECISION_DOUBLE);
}

TEST_F(Factor, AFieldThatTurnsGetsNewFactorsAndFewTrialsOfTheOldOnes) {
  CSolver M = emptySolver({{"expected solves", "5"}, {"bootstrap: rich caliber", "0"}});
  M.setUp(HelicalField{1e6}.rows());
  int numTests = 0;
  constexpr int numSteps = 7;
  for (int step = 1; step <= numSteps; ++step) {
    const Rows A = HelicalField{1e6, 0.1, 0, 0.01 * step}.rows();
    const auto stages = stagesOfSetup(M, A);
    EXPECT_EQ(stages.count("factorisation"), 1U) << step;
    EXPECT_EQ(stages.count("analysis"), 0U) << step;
    numTests += static_cast<int>(stages.count("rate test"));
    EXPECT_LE(iterationsToTheSolution(A, M), 2) << step;
  }
  EXPECT_EQ(numTests, numSteps + 3);  // the old factor is tried in the first, third and seventh
}

TEST_F(Factor, TheDirectStrategyNeverKeepsAnOldFactor) {
  CSolver M(HelicalField{1e6}.rows(), {{"strategy", "direct"}});
  const Rows A = HelicalField{1.01e6}.rows();
  EXPECT_EQ(M.setUp(A).figure("factor_age"), 0);
  EXPECT_EQ(M.figure("reused_setup"), 1);
  EXPECT_LE(A.distance(M.apply(A.times(A.smoothAndRough())), A.smoothAndRough()), 1e-6);
}

TEST_F(Factor, RichLevelsGiveWayOnceTheSetupsHaveServedManySolves) {
  const Rows A = galleryRows({"nimrod-q2", 59});
  const Rows next = galleryRows({"nimrod-q2", 59, std::nullopt, 1.01e-6});
  for (const auto& [solves, strategy] :
       std::vector{std::pair(1, LOXOS_STRATEGY_RICH), {20, LOXOS_STRATEGY_DIRECT}}) {
    // A passing lack of memory stands in for a size at which rich levels are the cheaper for one solve.
    loxos_watch_stages([](const char* stage, int isBeginning) {
      if (isBeginning != 0 && std::strcmp(stage, "analysis") == 0) {
        throw std::bad_alloc();
      }
    });
    CSolver M(A);
    loxos_watch_stages(nullptr);
    EXPECT_EQ(M.figure("strategy"), LOXOS_STRATEGY_RICH);
    for (int solve = 0; solve < solves; ++solve) {
      solve % 2 == 0 ? iterationsToTheSolution(A, M) : iterationsToSolve(A, M, A.noise(solve), 1e-6);
    }
    EXPECT_EQ(M.setUp(next).figure("strategy"), strategy) << solves;
  }
}

TEST_F(Factor, ManySolvesGoToAFactorOnTheHostButToLevelsOnAGpu) {
  const Rows A = galleryRows({"torus-q2", 23});
  for (const bool hasGpu : {false, true}) {
    const PretendedGpu gpu(hasGpu);
    const CSolver M(A, {{"expected solves", "200"}});
    EXPECT_EQ(M.figure("strategy"), hasGpu ? LOXOS_STRATEGY_RICH : LOXOS_STRATEGY_DIRECT);
    EXPECT_LE(iterationsToTheSolution(A, M), 20);
  }
}

#ifdef LOXOS_TESTS_HAVE_METIS
TEST_F(Factor, MetisOrdersOnceAndLeavesTheProgramsStateAlone) {
  const Rows A = galleryRows({"diverted-map", 40});
  struct sigaction own {};
  struct sigaction before {};
  struct sigaction after {};
  own.sa_sigaction = [](int, siginfo_t*, void*) { _exit(1); };
  own.sa_flags = SA_SIGINFO | SA_RESTART;
  sigaction(SIGTERM, &own, &before);
  srandom(7);
  const long expected = random();
  srandom(7);
  CSolver M = emptySolver({{"strategy", "direct"}});
  EXPECT_EQ(stagesOfSetup(M, A).count("ordering"), 1U);
  EXPECT_EQ(random(), expected);
  sigaction(SIGTERM, &before, &after);
  EXPECT_EQ(after.sa_flags & own.sa_flags, own.sa_flags);
  EXPECT_LE(iterationsToTheSolution(A, M), 2);
  EXPECT_EQ(stagesOfSetup(M, galleryRows({"diverted-map", 40, std::nullopt, 2e-8})).count("ordering"), 0U);
  EXPECT_EQ(stagesOfSetup(M, closedFieldLines(80, 1e6)).count("ordering"), 0U);
}
#endif

}  // namespace
}  // namespace Loxos::Testing

#endif
