#include <BelosMultiVec.hpp>
#include <BelosOperator.hpp>
#include <cfenv>

#include "driver/BelosRun.hpp"
#include "support/Fixtures.hpp"

// It must compile for vectors that are not Tpetra's.
template class Loxos::FlexibleCGSolMgr<double, Belos::MultiVec<double>, Belos::Operator<double>>;

namespace Loxos::Testing {
namespace {

using Problem = Belos::LinearProblem<double, MultiVector, Operator>;
using FlexibleSolver = FlexibleCGSolMgr<double, MultiVector, Operator>;

struct BelosRun {
  Belos::ReturnType status;
  int iterations;
  RCP<MultiVector> x;
  double residual;
};

/// As a user would call it, with no second try.
BelosRun runBelos(const std::string& name, ParameterList parameters, const RCP<CrsMatrix>& A,
                  const RCP<const Operator>& M, const RCP<MultiVector>& b) {
  Tools::registerBelosSolvers();
  const auto x = Teuchos::rcp(new MultiVector(A->getDomainMap(), b->getNumVectors()));
  const auto problem = Teuchos::rcp(new Problem(A, x, b));
  problem->setRightPrec(M);
  problem->setProblem();
  if (!parameters.isParameter("Convergence Tolerance")) {
    parameters.set("Convergence Tolerance", 1e-10);
  }
  const auto solver =
      Belos::SolverFactory<double, MultiVector, Operator>().create(name, Teuchos::rcpFromRef(parameters));
  solver->setProblem(problem);
  const Belos::ReturnType status = solver->solve();
  const std::vector<double> residuals = relativeResiduals(*A, *x, *b);
  return {status, solver->getNumIters(), x, *std::max_element(residuals.begin(), residuals.end())};
}

TEST(Krylov, EachBelosSolverReachesATrueResidualWithTheCyclesItIsValidFor) {
  const auto A = model("fe-22", 64);
  const auto b = randomVectors(A->getRangeMap(), 1, 0);
  for (const char* cycle : {"cycle type=V", "cycle type=W", "cycle type=AMLI", "cycle type=nonlinear AMLI"}) {
    const auto M = createPreconditioner(A, with({cycle}));
    std::vector<std::pair<std::string, ParameterList>> solvers{
        {"Flexible CG", {}}, {"Block GMRES", ParameterList().set("Flexible Gmres", true)}};
    if (M->getSummary().isLinear) {
      solvers.insert(solvers.end(), {{"CG", {}}, {"Block CG", {}}, {"GMRES", {}}});
    }
    for (const auto& [name, parameters] : solvers) {
      const BelosRun run = runBelos(name, parameters, A, M, b);
      EXPECT_EQ(run.status, Belos::Converged) << name << ", " << cycle;
      EXPECT_LT(run.residual, 2e-10) << name << ", " << cycle;
      EXPECT_LE(run.iterations, 20) << name << ", " << cycle;
    }
  }
}

TEST(Krylov, FlexibleCGIsCGUnderAFixedPreconditioner) {
  const auto A = model("circles", 40);
  const auto b = randomVectors(A->getRangeMap(), 2, 0);
  for (const RCP<const Operator>& M : {RCP<const Operator>(createPreconditioner(A)), RCP<const Operator>()}) {
    for (const int steps : {1, 4, 9}) {
      const ParameterList limit = ParameterList().set("Maximum Iterations", steps);
      const BelosRun flexible = runBelos("flexible cg", limit, A, M, b);
      EXPECT_EQ(flexible.status, Belos::Unconverged);
      EXPECT_EQ(flexible.iterations, steps);
      EXPECT_LT(relativeDifference(*flexible.x, *runBelos("CG", limit, A, M, b).x), 1e-9);
    }
  }
}

TEST(Krylov, FlexibleCGSolvesEachColumnAsItWouldAlone) {
  const auto A = model("fe-22", 30);
  const auto M = createPreconditioner(A);
  const auto b = randomVectors(A->getRangeMap(), 11, 0);
  b->getVectorNonConst(2)->putScalar(0);
  b->getVectorNonConst(4)->update(1e-6, *b->getVector(0), 0);
  const ParameterList absolute =
      ParameterList().set("Implicit Residual Scaling", "None").set("Convergence Tolerance", 1e-7);
  const BelosRun together = runBelos("Flexible CG", absolute, A, M, b);
  EXPECT_EQ(together.status, Belos::Converged);
  EXPECT_EQ(together.x->getVector(2)->norm2(), 0);
  for (const int c : {0, 4, 7, 10}) {
    const BelosRun alone = runBelos("Flexible CG", absolute, A, M, b->getVectorNonConst(c));
    EXPECT_LT(relativeDifference(*together.x->getVector(c), *alone.x), 1e-11) << c;
    EXPECT_EQ(alone.iterations < together.iterations / 2, c == 4);
  }
}

/// Twice the matrix that it stores.
struct DoubledMatrix : CrsMatrix {
  explicit DoubledMatrix(const CrsMatrix& A) : CrsMatrix(A) {}

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    CrsMatrix::apply(X, Y, mode, 2 * alpha, beta);
  }
};

TEST(Krylov, FlexibleCGTakesTheSameStepsOnAnOperatorThatItCannotLookInto) {
  const auto A = model("fe-22", 61);
  const auto M = createPreconditioner(A);
  const auto b = randomVectors(A->getRangeMap(), 11, 0);
  b->getVectorNonConst(2)->putScalar(0);
  const ParameterList limit = ParameterList().set("Maximum Iterations", 5);
  const auto half = runBelos("Flexible CG", limit, Teuchos::rcp(new DoubledMatrix(*A)), M, b).x;
  half->scale(2);
  const auto whole = runBelos("Flexible CG", limit, A, M, b).x;
  for (const int c : {0, 1, 3, 7, 8, 10}) {
    EXPECT_LT(relativeDifference(*half->getVector(c), *whole->getVector(c)), 1e-11) << c;
  }
}

TEST(Krylov, FlexibleCGSolvesInScatteredColumnsOfABlock) {
  const auto A = model("fe-22", 30);
  const auto b = randomVectors(A->getRangeMap(), 4, 0)->subView(Teuchos::tuple<std::size_t>(3, 1, 0));
  MultiVector block(A->getDomainMap(), 5);
  const auto x = block.subViewNonConst(Teuchos::tuple<std::size_t>(4, 0, 2));
  const auto problem = Teuchos::rcp(new Problem(A, x, b));
  problem->setRightPrec(createPreconditioner(A));
  problem->setProblem();
  EXPECT_EQ(FlexibleSolver(problem, Teuchos::null).solve(), Belos::Converged);
  EXPECT_LT(relativeResiduals(*A, *block.getVector(4), *b->getVector(0))[0], 1e-8);
  EXPECT_LT(relativeResiduals(*A, *block.getVector(2), *b->getVector(2))[0], 1e-8);
  EXPECT_EQ(block.getVector(1)->norm2() + block.getVector(3)->norm2(), 0);
}

TEST(Krylov, FlexibleCGTakesAMatrixAssembledOnOtherRanksThanItsVectors) {
  const GalleryProblem grid = galleryProblem({"fe-22", 30});
  const auto map = Teuchos::rcp(new const Map(grid.grid.numPoints(), 0, world()));
  const auto allOnOne = Teuchos::rcp(
      new const Map(grid.grid.numPoints(), world()->getRank() == 0 ? grid.grid.numPoints() : 0, 0, world()));
  const auto A = Teuchos::rcp(new CrsMatrix(allOnOne, 0));
  A->doExport(*model("fe-22", 30), Tpetra::Export<>(map, allOnOne), Tpetra::INSERT);
  A->fillComplete(map, map);
  EXPECT_LT(runBelos("Flexible CG", {}, A, createPreconditioner(A), randomVectors(map, 2, 0)).residual,
            2e-10);
}

TEST(Krylov, FlexibleCGClaimsOnlyWhatTheTrueResidualShows) {
  const auto A = model("fe-22", 30);
  const BelosRun run = runBelos(
      "Flexible CG", ParameterList().set("Convergence Tolerance", 1e-19).set("Maximum Iterations", 60), A,
      createPreconditioner(A), randomVectors(A->getRangeMap(), 1, 0));
  EXPECT_EQ(run.status, Belos::Unconverged);
  EXPECT_LT(run.residual, 1e-12);
}

TEST(Krylov, FlexibleCGTakesAGuessALeftPreconditionerAndMoreDirections) {
  const auto A = model("fe-22", 30);
  const auto solution = randomVectors(A->getDomainMap(), 1, 0);
  const auto x = Teuchos::rcp(new MultiVector(*solution, Teuchos::Copy));
  x->update(1e-6, *randomVectors(A->getDomainMap(), 1, 1), 1);
  const auto problem = Teuchos::rcp(new Problem(A, x, applied(*A, *solution)));
  problem->setLeftPrec(createPreconditioner(A, with({"cycle type=nonlinear AMLI"})));
  const auto parameters = Teuchos::parameterList();
  parameters->set("Implicit Residual Scaling", "Norm of RHS").set("Num Blocks", 3);
  FlexibleSolver solver(problem, parameters);
  expectError([&] { solver.solve(); }, {"setProblem()"});
  problem->setProblem();
  EXPECT_EQ(solver.solve(), Belos::Converged);
  EXPECT_LE(solver.getNumIters(), 4);
  EXPECT_NEAR(solver.achievedTol(), relativeResiduals(*A, *x, *problem->getRHS())[0], 1e-14);
  EXPECT_EQ(parameters->numParams(), 2);
  parameters->set("Tolerance", 1e-3);
  EXPECT_THROW(solver.setParameters(parameters), Teuchos::Exceptions::InvalidParameterName);
}

/// Scales the rows anew in each application.
struct ErraticPreconditioner : DoubledMatrix {
  using DoubledMatrix::DoubledMatrix;

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    const auto factors = randomVectors(X.getMap(), 1, ++calls);
    factors->abs(*factors);
    Y.elementWiseMultiply(1, *factors->getVector(0), X, 0);
  }

  mutable int calls = 0;
};

TEST(Krylov, FlexibleCGThatKeepsAllDirectionsEndsWithinAsManyStepsAsThereAreRows) {
  const auto A = model("fe-22", 6);
  const auto iterationsWith = [&](int directions) {
    return runBelos("Flexible CG", ParameterList().set("Num Blocks", directions), A,
                    Teuchos::rcp(new ErraticPreconditioner(*A)), randomVectors(A->getRangeMap(), 1, 0))
        .iterations;
  };
  EXPECT_LE(iterationsWith(36), 36);
  EXPECT_GT(iterationsWith(1), 50);
}

TEST(Krylov, StockCGTakesAZeroColumnAmongOthers) {
  const auto A = model("fe-22", 30);
  const auto b = randomVectors(A->getRangeMap(), 3, 0);
  b->getVectorNonConst(1)->putScalar(0);
  EXPECT_LT(runBelos("CG", {}, A, createPreconditioner(A), b).residual, 2e-10);
}

TEST(Krylov, FlexibleCGTakesTheListsOfBelosCGSolvers) {
  const auto A = model("fe-22", 30);
  const auto M = createPreconditioner(A);
  const auto b = randomVectors(A->getRangeMap(), 2, 0);
  Tools::registerBelosSolvers();
  for (const char* name : {"CG", "Block CG"}) {
    const auto solver =
        Belos::SolverFactory<double, MultiVector, Operator>().create(name, Teuchos::parameterList());
    EXPECT_LT(runBelos("Flexible CG", *solver->getValidParameters(), A, M, b).residual, 1e-8) << name;
  }
  std::ostringstream printed;
  ParameterList list =
      ParameterList().set("Verbosity", Belos::StatusTestDetails).set("Output Style", Belos::Brief);
  list.set("Output Frequency", 1).set("Output Stream", Teuchos::rcpFromRef<std::ostream>(printed));
  list.set("Assert Positive Definiteness", false).set("Show Maximum Residual Norm Only", true);
  list.set("Residual Scaling", "None").set("Convergence Tolerance", 1e-3F);
  const BelosRun run = runBelos("Flexible CG", list, A, M, b);
  EXPECT_EQ(run.status, Belos::Converged);
  EXPECT_LT(run.residual * normsOf(*b)[0], 1.1e-3);
  const std::string lines = printed.str();
  EXPECT_EQ(std::count(lines.begin(), lines.end(), '\n'), world()->getRank() == 0 ? run.iterations : 0);
}

TEST(Krylov, FlexibleCGStopsSoonOnAGuessThatCannotBeImprovedEnough) {
  const auto A = model("fe-22", 40);
  const auto solution = randomVectors(A->getDomainMap(), 1, 0);
  for (const double error : {1e-13, 1e-16}) {
    const auto x = Teuchos::rcp(new MultiVector(*solution, Teuchos::Copy));
    x->update(error, *randomVectors(A->getDomainMap(), 1, 1), 1);
    const auto problem = Teuchos::rcp(new Problem(A, x, applied(*A, *solution)));
    problem->setRightPrec(createPreconditioner(A));
    problem->setProblem();
    FlexibleSolver solver(problem, Teuchos::null);
    EXPECT_EQ(solver.solve(), Belos::Unconverged);
    EXPECT_TRUE(solver.isLOADetected());
    EXPECT_LE(solver.getNumIters(), 15);
    EXPECT_LE(solver.achievedTol(), error > 1e-15 ? 0.05 : 1);
  }
}

TEST(Krylov, FlexibleCGIsNotFooledByPenaltyRows) {
  for (const double penalty : {1e8, 1e30, 1e100}) {
    const auto A = alteredModel({"fe-22", 40}, [=](long long id, RowEntries& row) {
      row.emplace_back(id, id % 40 == 0 ? penalty : 0.0);
    });
    const auto solution = randomVectors(A->getDomainMap(), 2, 0);
    for (const int guess : {0, 1}) {
      const auto x = randomVectors(A->getDomainMap(), 2, 1);
      x->scale(guess);
      const auto problem = Teuchos::rcp(new Problem(A, x, applied(*A, *solution)));
      problem->setRightPrec(createPreconditioner(A));
      problem->setProblem();
      FlexibleSolver solver(problem, Teuchos::null);
      EXPECT_EQ(solver.solve(), Belos::Converged) << penalty << ", " << guess;
      EXPECT_LT(relativeDifference(*x, *solution), 1e-6) << penalty << ", " << guess;
      EXPECT_LE(solver.getNumIters(), 13) << penalty << ", " << guess;
    }
  }
}

/// The Neumann Laplacian, and a b with so much of the constant in it.
std::pair<RCP<CrsMatrix>, RCP<MultiVector>> neumannSystem(double inconsistency) {
  const auto A = alteredModel({"poisson2d", 70}, makeNeumann);
  const auto b = randomVectors(A->getRangeMap(), 1, 0);
  MultiVector ones(A->getRangeMap(), 1);
  ones.putScalar(1);
  b->update(inconsistency * normsOf(*b)[0] / 70 - b->getVector(0)->meanValue(), ones, 1);
  return {A, b};
}

TEST(Krylov, StockCGSolvesASingularSystemThatIsConsistentToATenthOfTheTolerance) {
  const auto [A, b] = neumannSystem(1e-11);
  const BelosRun run = runBelos("CG", {}, A, createPreconditioner(A), b);
  EXPECT_EQ(run.status, Belos::Converged);
  EXPECT_LT(run.residual, 1.1e-10);
}

TEST(Krylov, FlexibleCGLeavesItsBestIterateOnAnInconsistentSystem) {
  for (const double inconsistency : {1e-8, 1e-5, 1e-2}) {
    const auto [A, b] = neumannSystem(inconsistency);
    for (const char* preset : {"preset=default", "preset=paper"}) {
      const BelosRun run = runBelos("Flexible CG", {}, A, createPreconditioner(A, with({preset})), b);
      EXPECT_EQ(run.status, Belos::Unconverged);
      EXPECT_LT(run.residual, 3 * inconsistency) << preset;
      EXPECT_LE(run.iterations, 60) << preset;
    }
  }
}

TEST(Krylov, FlexibleCGGoesOnThroughALongRiseOfTheResidual) {
  const auto A = model("jumps", 24);
  const BelosRun run = runBelos(
      "Flexible CG", ParameterList().set("Maximum Iterations", 50000).set("Convergence Tolerance", 1e-6), A,
      Teuchos::null, randomVectors(A->getRangeMap(), 1, 0));
  EXPECT_EQ(run.status, Belos::Converged);
  EXPECT_GT(run.iterations, 500);
}

TEST(Krylov, FlexibleCGSolvesAtAnyMagnitude) {
  for (const double size : {1e160, 1e-170, -1.0}) {
    const auto A = model("fe-22", 30);
    A->resumeFill();
    A->scale(size);
    A->fillComplete();
    const auto solution = randomVectors(A->getDomainMap(), 2, 0);
    const BelosRun run = runBelos("Flexible CG", {}, A, createPreconditioner(A), applied(*A, *solution));
    EXPECT_EQ(run.status, Belos::Converged);
    EXPECT_LT(relativeDifference(*run.x, *solution), 1e-7);
  }
}

TEST(Krylov, AProgramThatTrapsFloatingPointExceptionsCanSolve) {
  const auto A = model("poisson2d", 80);
  const auto b = randomVectors(A->getRangeMap(), 3, 0);
  b->getVectorNonConst(1)->putScalar(0);
  const auto x = Teuchos::rcp(new MultiVector(A->getDomainMap(), 3));
  const auto problem = Teuchos::rcp(new Problem(A, x, b));
  const int traps = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW;
  feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(traps);
  const auto M = createPreconditioner(A);
  problem->setRightPrec(M);
  problem->setProblem();
  EXPECT_EQ(FlexibleSolver(problem, Teuchos::null).solve(), Belos::Converged);
  EXPECT_TRUE(M->solve(*b, *x).converged);
  EXPECT_FALSE(M->getEigenvalueEstimates().empty() || M->getTestVectors().is_null() ||
               M->getSlowModes(1).is_null());
  EXPECT_EQ(fedisableexcept(FE_ALL_EXCEPT), traps);
}

/// A cycle that has gone wrong.
struct BrokenPreconditioner : DoubledMatrix {
  using DoubledMatrix::DoubledMatrix;

  void apply(const MultiVector& /*X*/, MultiVector& Y, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    Y.putScalar(NAN);
  }
};

TEST(Krylov, APreconditionerThatReturnsNaNYieldsNoIterationCount) {
  const auto A = model("fe-22", 20);
  const RCP<const Operator> M = Teuchos::rcp(new BrokenPreconditioner(*A));
  for (const KrylovMethod method : {KrylovMethod::CG, KrylovMethod::FlexibleCG, KrylovMethod::Gmres}) {
    EXPECT_THROW(solve(A, M, *randomVectors(A->getRangeMap(), 1, 0), {method}), NotConverged)
        << nameOf(method);
  }
}

}  // namespace
}  // namespace Loxos::Testing
