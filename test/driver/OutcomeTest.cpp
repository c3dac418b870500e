#include "driver/Inputs.hpp"
#include "driver/RunLoxos.hpp"
#include "io/MatrixMarket.hpp"
#include "loxos.h"

namespace Loxos::Testing {
namespace {

const char* const methods[] = {"cg", "flexible-cg", "gmres", "flexible-gmres"};

/// A system in files, and what the command makes of it.
class SavedSystem {
 public:
  SavedSystem(const RCP<CrsMatrix>& A, const MultiVector& b) : map_(A->getDomainMap()) {
    OutputFile matrix(folder_.path("A.mtx"), MPI_COMM_WORLD);
    writeMatrix(matrix, *A);
    OutputFile vectors(folder_.path("b.mtx"), MPI_COMM_WORLD);
    writeVectors(vectors, b);
  }

  nlohmann::json run(std::vector<std::string> options, ExitStatus expected) const {
    options.insert(options.end(), {folder_.path("A.mtx"), "--rhs", folder_.path("b.mtx"), "--solution",
                                   folder_.path("x.mtx")});
    return reportOf(options, expected);
  }

  RCP<MultiVector> solution() const { return readVectors(folder_.path("x.mtx"), map_); }

 private:
  ScratchFolder folder_;
  RCP<const Map> map_;
};

RCP<MultiVector> onesFor(const CrsMatrix& A) {
  auto ones = Teuchos::rcp(new MultiVector(A.getDomainMap(), 1));
  ones->putScalar(1);
  return ones;
}

TEST(CommandOutcome, TheSolutionIsRightAtAnyMagnitude) {
  for (const double size : {1e160, 1e-170, 1e290}) {
    const auto A = model("poisson2d", 24);
    A->resumeFill();
    A->scale(size);
    A->fillComplete();
    const SavedSystem system(A, *applied(*A, *onesFor(*A)));
    for (const char* method : methods) {
      system.run({"--krylov", method}, success);
      EXPECT_LT(relativeDifference(*system.solution(), *onesFor(*A)), 1e-7) << size << ", " << method;
    }
  }
}

TEST(CommandOutcome, PenaltyRowsDoNotHideTheErrorInTheOthers) {
  for (const double penalty : {1e10, 1e30, 1e200}) {
    const auto A = alteredModel({"poisson2d", 40}, [=](long long id, RowEntries& row) {
      makeNeumann(id, row);
      row.emplace_back(id, id % 40 == 0 ? penalty : 0.0);
    });
    const SavedSystem system(A, *applied(*A, *onesFor(*A)));
    for (const char* method : methods) {
      EXPECT_LE(system.run({"--krylov", method}, success)["scaled_residual"], 1e-8);
      EXPECT_LT(relativeDifference(*system.solution(), *onesFor(*A)), 1e-6) << penalty << ", " << method;
    }
  }
}

TEST(CommandOutcome, SeveralColumnsAreWeightedToo) {
  const auto A = model("jumps", 40);
  const auto b = randomVectors(A->getRangeMap(), 4, 0);
  b->getVectorNonConst(1)->putScalar(0);
  b->getVectorNonConst(2)->assign(*consistentRightHandSide(*A));
  const SavedSystem system(A, *b);
  for (const char* method : methods) {
    EXPECT_LE(system.run({"--krylov", method}, success)["scaled_residual"], 1e-8) << method;
    EXPECT_LE(relativeResiduals(*A, *system.solution(), *b)[3], 1e-8) << method;
  }
}

TEST(CommandOutcome, AnInconsistentSystemEndsEarlyWithItsBestIterateAndItsCause) {
  const auto A = alteredModel({"poisson2d", 50}, makeNeumann);
  const auto b = consistentRightHandSide(*A);
  b->update(1e-6 * normsOf(*b)[0] / 50, *onesFor(*A), 1);
  const SavedSystem system(A, *b);
  for (const char* method : {"cg", "flexible-cg"}) {
    const auto report = system.run({"--krylov", method}, missedGoal);
    EXPECT_LT(relativeResiduals(*A, *system.solution(), *b)[0], 3e-6) << method;
    EXPECT_LE(report["iterations"], 100) << method;
    expectPhrases(report["out"], {"singular", "not in its range"});
  }
  EXPECT_LT(system.run({"--krylov", "gmres"}, missedGoal)["relative_residual"], 3e-6);
}

TEST(CommandOutcome, AWeakPreconditionerIsNotBlamedOnTheMatrix) {
  const std::string out =
      reportOf({"--gallery", "fe-22", "--size", "100", "--set", "max levels=1", "--max-iterations", "20"},
               missedGoal)["out"];
  expectPhrases(out, {"limit of 20", "preconditioner is weak"});
  EXPECT_EQ(out.find("indefinite"), std::string::npos);
  EXPECT_EQ(out.find("singular"), std::string::npos);
}

TEST(CommandOutcome, AToleranceBelowRoundingIsNamed) {
  for (const char* method : methods) {
    const auto reportAt = [&](const char* tolerance, ExitStatus status) {
      return reportOf({"--gallery", "fe-22", "--size", "30", "--tol", tolerance, "--krylov", method}, status);
    };
    EXPECT_EQ(reportAt("1e-8", success)["limited_by_rounding"], false) << method;
    const auto limited = reportAt("1e-18", success);
    EXPECT_EQ(limited["limited_by_rounding"], true) << method;
    expectPhrases(limited["out"], {"limited by rounding"});
    EXPECT_LT(limited["relative_residual"], 1e-14) << method;
    const auto failed = reportAt("1e-36", missedGoal);
    expectPhrases(failed["out"], {"Rounding allows no smaller"});
    EXPECT_LT(failed["relative_residual"], 1e-14) << method;
  }
}

TEST(CommandOutcome, BelosIsCheckedAndHelpedWhereItsResidualHidesTheError) {
  const auto A = alteredModel({"poisson2d", 40}, [](long long id, RowEntries& row) {
    makeNeumann(id, row);
    row.emplace_back(id, id % 40 == 0 ? 1e30 : 0.0);
  });
  const SavedSystem system(A, *applied(*A, *onesFor(*A)));
  const ScratchFolder folder;
  const auto report =
      system.run({"--params", folder.write("p.xml", R"(<ParameterList><ParameterList name="Belos">
    <Parameter name="Deflation Quorum" type="int" value="1"/></ParameterList></ParameterList>)")},
                 success);
  EXPECT_LT(relativeDifference(*system.solution(), *onesFor(*A)), 1e-6);
  EXPECT_LE(report["estimated_error"], 1e-4);
  EXPECT_EQ(report["residual_history"].size(), report["iterations"].get<int>() + 1);
}

TEST(CommandOutcome, TheLevelsAreThoseOfCppAndOfC) {
  const auto A = model("unstructured", 50);
  const auto M = createPreconditioner(A);
  const auto levels = SavedSystem(A, *onesFor(*A)).run({"--no-partition"}, success)["levels"];
  EXPECT_EQ(levels.size(), M->getSummary().levels.size());
  for (std::size_t l = 0; l < std::min(levels.size(), M->getSummary().levels.size()); ++l) {
    EXPECT_EQ(levels[l]["nonzeros"], M->getSummary().levels[l].nonzeros);
  }

  std::vector<std::int64_t> offsets{0};
  std::vector<std::int64_t> columns;
  std::vector<double> values;
  const int rows = localSize(*A->getRowMap());
  for (int i = 0; i < rows; ++i) {
    for (const auto& [column, value] : rowOf(*A, i)) {
      columns.push_back(column);
      values.push_back(value);
    }
    offsets.push_back(static_cast<std::int64_t>(columns.size()));
  }
  loxos_solver* solver = nullptr;
  loxos_create(MPI_COMM_WORLD, &solver);
  loxos_set_matrix_i64(solver, rows, offsets.data(), columns.data(), values.data());
  EXPECT_EQ(loxos_setup(solver), LOXOS_SUCCESS);
  const auto x = onesFor(*A);
  loxos_apply(solver, 1, x->getData(0).get(), 0, x->getDataNonConst(0).get(), 0);
  loxos_destroy(solver);
  EXPECT_EQ(relativeDifference(*x, *applied(*M, *onesFor(*A))), 0);
}

TEST(CommandOutcome, OnlyBadInputHasStatusTwo) {
  EXPECT_EQ(exitStatusFor(Error("a typo")), 2);
  EXPECT_EQ(exitStatusFor(InternalError("LAPACK")), 3);
  EXPECT_EQ(exitStatusFor(std::bad_alloc()), 3);
}

}  // namespace
}  // namespace Loxos::Testing
