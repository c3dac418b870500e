#include <cmath>

#include "support/HardMatrices.hpp"

namespace Loxos::Testing {
namespace {

void expectPredictedWithinTwice(const Rows& A) {
  const CSolver M(A, {{"coarse: max fill", "0"}});
  const double ratio = M.figure("predicted_iterations") / iterationsToSolve(A, M, A.noise(0));
  EXPECT_GE(ratio, 0.5);
  EXPECT_LE(ratio, 2);
}

TEST(Prediction, ItIsWithinAFactorOfTwo) {
  for (const char* name :
       {"fd-m45", "fe-22", "circles", "unstructured", "scaled", "poisson2d", "fd-aligned", "jumps"}) {
    SCOPED_TRACE(name);
    expectPredictedWithinTwice(galleryRows({name, 100}));
  }
  expectPredictedWithinTwice(galleryRows({"rotated3d", 18}));
  expectPredictedWithinTwice(closedFieldLines(80, 1e3));
  expectPredictedWithinTwice(closedFieldLines(80, 1e2));
  expectPredictedWithinTwice(galleryRows({"island-q2", 60}));
}

TEST(Prediction, APoorOneIsStatedBeforeTheSolveAndAGoodOneIsNot) {
  const CSolver M(closedFieldLines(120, 1e8), {{"coarse: max fill", "0"}});
  EXPECT_GT(M.figure("predicted_iterations"), 60);
  EXPECT_EQ(M.figure("factor_entries"), 0);
  expectPhrases(M.table(), {"Convergence is poor"});
  const CSolver good(galleryRows({"circles", 100}));
  EXPECT_EQ(good.table().find("poor"), std::string::npos);
  EXPECT_EQ(good.figure("factor_entries"), 0);
}

TEST(Prediction, ARichSetupKeepsTheNullVectorOfAFloatingProblem) {
  const Rows A = closedFieldLines(80, 1e3, true);
  const CSolver M(A, {{"coarse: max fill", "0"}});
  expectPhrases(M.table(), {"rich bootstrap", "1 known null vector"});
  EXPECT_LE(iterationsToSolve(A, M), 60);
}

TEST(Prediction, AMassMatrixGetsNoLevelButAStiffPartInItDoes) {
  const auto massPlusStiffness = [](long long stiffRows) {
    return galleryRows({"poisson2d", 100}, [=](long long id, StencilRow& row) {
      for (auto& [column, value] : row) {
        value = column == id ? 6 : (id < stiffRows && column < stiffRows ? -1.4999 : 1.0);
      }
    });
  };
  const Rows mass = massPlusStiffness(0);
  const CSolver M(mass);
  EXPECT_EQ(M.figure("levels"), 1);
  EXPECT_LE(iterationsToSolve(mass, M), 10);
  EXPECT_LE(iterationsToSolve(massPlusStiffness(2500)), 15);
}

TEST(Prediction, AFewStiffRowsGetNoLevel) {
  const Rows A = galleryRows({"poisson2d", 300}, [](long long id, StencilRow& row) {
    constexpr int stiffRows = 10;
    for (auto& [column, value] : row) {
      value = column == id ? 1 : (id < stiffRows && column < stiffRows ? -0.5 : 0.02);
    }
  });
  const CSolver M(A);
  EXPECT_EQ(M.figure("levels"), 1);
  EXPECT_LE(iterationsToSolve(A, M), 15);
}

TEST(Prediction, ASmootherThatIsALittleSlowGetsLevelsOnlyIfManySolvesAreExpected) {
  const Rows A = galleryRows({"poisson2d", 100}, [](long long id, StencilRow& row) {
    for (auto& [column, value] : row) {
      value = column == id ? 1 : 0.218;
    }
  });
  EXPECT_EQ(CSolver(A).figure("levels"), 1);
  EXPECT_GT(CSolver(A, {{"expected solves", "100"}}).figure("levels"), 1);
}

#ifdef LOXOS_TESTS_HAVE_MUMPS

TEST(Factorisation, ItTakesOverWhereMultigridFailsAndTheTableSaysSo) {
  const AllowFactorisation allowed;
  for (const bool isFloating : {false, true}) {
    const Rows A = closedFieldLines(80, 1e6, isFloating);
    const CSolver M(A);
    EXPECT_GT(M.figure("factor_entries"), A.size);
    EXPECT_LE(iterationsToSolve(A, M), 3);
    expectPhrases(M.table(), {"MUMPS", "level 0 is factorised"});
    Values block = A.consistentRightHandSide();
    const Values alone = M.apply(block);
    block.insert(block.begin(), 3 * A.numOwned(), 0.0);
    check(loxos_apply(M.raw(), 4, block.data(), A.numOwned(), block.data(), A.numOwned()));
    std::transform(alone.begin(), alone.end(), block.begin() + 3 * A.numOwned(), block.begin(),
                   std::minus<>());
    block.resize(alone.size());
    EXPECT_LE(A.dot(block, block), 1e-10 * A.dot(alone, alone));
  }
}

TEST(Factorisation, ItKeepsToTheFillAndSaysWhatItWouldNeed) {
  const AllowFactorisation allowed;
  const Rows A = closedFieldLines(80, 1e6);
  const CSolver M(A, {{"coarse: max fill", "2.5"}, {"bootstrap: rich caliber", "0"}});
  EXPECT_EQ(M.figure("factor_entries"), 0);
  const std::string table = M.table();
  const std::string advice = "needs a \"coarse: max fill\" of ";
  expectPhrases(table, {"Convergence is poor", advice});
  const std::string needed = std::to_string(std::stoi(table.substr(table.find(advice) + advice.size())));
  const double entries = CSolver(A, {{"coarse: max fill", needed.c_str()}}).figure("factor_entries");
  EXPECT_GT(entries, 2.5 * 9 * static_cast<double>(A.size));
  EXPECT_LE(entries, std::stod(needed) * 9 * static_cast<double>(A.size));
}

TEST(Factorisation, NewValuesAreFactorisedUnderEveryKindOfReuse) {
  const AllowFactorisation allowed;
  for (const char* kind : {"auto", "interpolation"}) {
    CSolver M(closedFieldLines(60, 1e6), {{"reuse: type", kind}});
    for (const double ratio : {2e6, 1e3}) {
      const Rows A = closedFieldLines(60, ratio);
      EXPECT_EQ(M.setUp(A).figure("reused_setup"), 1) << kind;
      EXPECT_LE(iterationsToSolve(A, M), 2) << kind;
    }
  }
}

TEST(Factorisation, RanksMayBeEmpty) {
  const AllowFactorisation allowed;
  Rows A = closedFieldLines(60, 1e6, false, MPI_COMM_SELF);
  A.comm = MPI_COMM_WORLD;
  if (const Rows strips = closedFieldLines(60, 1e6); strips.first + strips.numOwned() < strips.size) {
    A.offsets = {0};
  }
  EXPECT_LE(iterationsToSolve(A), 3);
}

#else

TEST(Factorisation, WithoutMumpsTheSummarySaysWhatWouldHaveBeenDone) {
  expectPhrases(CSolver(closedFieldLines(80, 1e6)).table(), {"Convergence is poor", "a build with MUMPS"});
}

#endif

}  // namespace
}  // namespace Loxos::Testing
