#include "support/Fixtures.hpp"

namespace Loxos::Testing {
namespace {

RCP<CrsMatrix> turnedTo(double angle) {
  return galleryMatrix({"fe", 64, angle}, world());
}

RCP<DefaultPreconditioner> recomputed(const RCP<DefaultPreconditioner>& M, const RCP<CrsMatrix>& A) {
  M->setMatrix(A);
  M->compute();
  return M;
}

TEST(Reuse, InterpolationIsKeptAndTheCoarseOperatorsFollowTheMatrix) {
  const auto M = createPreconditioner(turnedTo(0.4), with({"reuse: type=interpolation"}));
  const auto before = M->getProlongator(0);
  const auto A = turnedTo(0.42);
  A->resumeFill();
  A->scale(1e6);
  A->fillComplete();
  recomputed(M, A);
  EXPECT_TRUE(M->getSummary().reusedSetup);
  const auto x = randomVectors(before->getDomainMap(), 1, 0);
  EXPECT_LT(relativeDifference(*applied(*M->getProlongator(0), *x), *applied(*before, *x)), 1e-13);
  MultiVector expected(before->getDomainMap(), 1);
  before->apply(*applied(*A, *applied(*before, *x)), expected, Teuchos::TRANS);
  EXPECT_LT(relativeDifference(*applied(*M->getLevelMatrix(1), *x), expected), 1e-12);
  EXPECT_LE(solve(A, M).iterations, iterationsFor(A) + 3);
}

RCP<CrsMatrix> withHeavierDiagonal(double factor) {
  return alteredModel({"fe", 64, 0.4}, [=](long long id, RowEntries& row) {
    for (auto& [column, value] : row) {
      value *= column == id && id < 300 ? factor : 1.0;
    }
  });
}

/// Reuse that is switched on late rebuilds the cycle from P, and so is a reference for the quick way.
void expectTheQuickWayToGiveTheSame(const RCP<CrsMatrix>& first, const RCP<CrsMatrix>& second) {
  const ParameterList keep = with({"reuse: type=interpolation"});
  const auto quick = recomputed(createPreconditioner(first, keep), second);
  const auto rebuilt = createPreconditioner(first);
  rebuilt->setParameters(keep);
  recomputed(rebuilt, second);
  const auto b = applied(*second, *randomVectors(second->getDomainMap(), 9, 0));
  EXPECT_LT(relativeDifference(*applied(*quick, *b), *applied(*rebuilt, *b)), 1e-3);
  EXPECT_EQ(solve(second, quick).iterations, solve(second, rebuilt).iterations);
}

TEST(Reuse, RedoingOnlyTheValuesGivesTheSameOperator) {
  expectTheQuickWayToGiveTheSame(turnedTo(0.4), turnedTo(0.45));
  const auto negative = withHeavierDiagonal(2);
  negative->resumeFill();
  negative->scale(-1e-30);
  negative->fillComplete();
  expectTheQuickWayToGiveTheSame(turnedTo(0.4), negative);
}

TEST(Reuse, DirichletColumnsFollowTheValues) {
  const auto withIdentityRows = [](double angle, double diagonal) {
    return alteredModel({"fe", 64, angle}, [=](long long id, RowEntries& row) {
      if (id % 64 == 0) {
        row = {{id, diagonal}};
      }
    });
  };
  expectTheQuickWayToGiveTheSame(withIdentityRows(0.4, 1), withIdentityRows(0.42, 5));
}

TEST(Reuse, AMatrixMayBecomeSingular) {
  const auto shifted = [](double shift) {
    return alteredModel({"poisson2d", 64}, [=](long long id, RowEntries& row) {
      makeNeumann(id, row);
      row.emplace_back(id, shift);
    });
  };
  const auto M = createPreconditioner(shifted(1e-9), with({"reuse: type=interpolation"}));
  EXPECT_LE(solve(shifted(0), recomputed(M, shifted(0))).iterations, iterationsFor(shifted(0)) + 1);
}

TEST(Reuse, ARefusalHalfwayDownLosesNothing) {
  const auto M = createPreconditioner(turnedTo(0.4), with({"reuse: type=interpolation"}));
  const auto indefinite =
      alteredModel({"fe", 64, 0.4}, [](long long id, RowEntries& row) { row.emplace_back(id, -0.05); });
  expectError([&] { recomputed(M, indefinite); }, {"indefinite"});
  EXPECT_TRUE(recomputed(M, turnedTo(0.4))->getSummary().reusedSetup);
  EXPECT_EQ(solve(turnedTo(0.4), M).iterations, iterationsFor(turnedTo(0.4)));
}

TEST(Reuse, ValuesChangedInPlaceAreSeen) {
  const auto A = turnedTo(0.4);
  const auto M = createPreconditioner(A, with({"reuse: type=interpolation"}));
  const auto x = randomVectors(A->getDomainMap(), 1, 0);
  const auto before = applied(*M, *x);
  A->resumeFill();
  A->scale(4);
  A->fillComplete();
  M->compute();
  before->scale(0.25);
  EXPECT_LT(relativeDifference(*applied(*M, *x), *before), 1e-6);
}

TEST(Reuse, TheOlderKindsKeepTheInterpolation) {
  const auto x = randomVectors(turnedTo(0.4)->getDomainMap(), 1, 0);
  const auto afterReuse = [&](const char* kind) {
    const auto M = recomputed(createPreconditioner(turnedTo(0.4), with({kind})), turnedTo(0.42));
    EXPECT_TRUE(M->getSummary().reusedSetup);
    return applied(*M, *x);
  };
  for (const char* kind : {"reuse: type=test vectors", "reuse: type=coarse points"}) {
    EXPECT_EQ(relativeDifference(*afterReuse(kind), *afterReuse("reuse: type=interpolation")), 0);
  }
}

TEST(Reuse, VectorsThatWereNotKeptAreRelaxedAgainToTheSameBits) {
  const auto vectorsWith = [](const char* kind) {
    return createPreconditioner(turnedTo(0.4), with({kind}))->getTestVectors();
  };
  EXPECT_EQ(relativeDifference(*vectorsWith("reuse: type=none"), *vectorsWith("reuse: type=test vectors")),
            0);
}

TEST(Reuse, ItCanBeSwitchedOnAfterASetup) {
  for (const char* kind :
       {"reuse: type=test vectors", "reuse: type=coarse points", "reuse: type=interpolation"}) {
    const auto M = createPreconditioner(turnedTo(0.4));
    M->setParameters(with({kind}));
    EXPECT_TRUE(recomputed(M, turnedTo(0.41))->getSummary().reusedSetup);
    EXPECT_LE(solve(turnedTo(0.41), M).iterations, iterationsFor(turnedTo(0.41)) + 3) << kind;
    EXPECT_EQ(M->getTestVectors()->getNumVectors(), 16U);
  }
}

TEST(Reuse, LevelsAreNotFormedFromAMatrixThatHasChanged) {
  for (const bool changesOneEntry : {false, true}) {
    const auto A = turnedTo(0.4);
    const auto M = createPreconditioner(A);
    const auto readEarly = createPreconditioner(A);
    const auto x = randomVectors(A->getDomainMap(), 1, 0);
    const auto before = applied(*M, *x);
    const auto product = applied(*readEarly->getLevelMatrix(0), *x);
    A->resumeFill();
    const GlobalOrdinal last = 64 * 64 - 1;
    const double nudge = 1e-13;
    if (!changesOneEntry) {
      A->scale(-1);
    } else if (A->getRowMap()->isNodeGlobalElement(last)) {
      A->sumIntoGlobalValues(last, 1, &nudge, &last);
    }
    A->fillComplete();
    expectError([&] { M->getLevelMatrix(1); }, {"changed since compute()"});
    expectError([&] { M->getTestVectors(); }, {"changed since compute()"});
    expectError([&] { M->getEigenvalueEstimates(); }, {"changed since compute()"});
    EXPECT_EQ(relativeDifference(*applied(*M, *x), *before), 0);
    EXPECT_EQ(relativeDifference(*applied(*readEarly->getLevelMatrix(0), *x), *product), 0);
    M->compute();
    EXPECT_LT(relativeDifference(*applied(*M->getLevelMatrix(0), *x), *applied(*A, *x)), 1e-12);
  }
}

TEST(Reuse, EveryKindHoldsUpOverManySteps) {
  for (const char* kind :
       {"reuse: type=test vectors", "reuse: type=coarse points", "reuse: type=interpolation"}) {
    const auto M = createPreconditioner(turnedTo(0.4), with({kind}));
    for (int step = 1; step <= 25; ++step) {
      recomputed(M, turnedTo(0.4 + 0.001 * step));
    }
    EXPECT_LE(solve(turnedTo(0.425), M).iterations, iterationsFor(turnedTo(0.425)) + 4) << kind;
    EXPECT_LT(M->getSummary().operatorComplexity, 2.8) << kind;
  }
}

TEST(Reuse, WorksAfterABootstrap) {
  for (const char* kind :
       {"reuse: type=test vectors", "reuse: type=coarse points", "reuse: type=interpolation"}) {
    const auto A = galleryMatrix({"fe", 32, 0.41}, world());
    const auto M = recomputed(createPreconditioner(model("fe-22", 32), with({"preset=paper", kind})), A);
    EXPECT_TRUE(M->getSummary().reusedSetup);
    EXPECT_LE(solve(A, M).iterations, 10) << kind;
  }
}

TEST(Reuse, ADecayedRateTriggersAFullSetup) {
  const auto M =
      createPreconditioner(turnedTo(0.4), with({"reuse: type=interpolation", "reuse: max slowdown=1.3"}));
  EXPECT_TRUE(recomputed(M, turnedTo(0.405))->getSummary().reusedSetup);
  EXPECT_FALSE(recomputed(M, turnedTo(1.3))->getSummary().reusedSetup);
  EXPECT_EQ(solve(turnedTo(1.3), M).iterations, iterationsFor(turnedTo(1.3)));
}

TEST(Reuse, AnotherMapStartsAfreshAndAFailureLosesNothing) {
  const auto M = createPreconditioner(turnedTo(0.4), with({"reuse: type=interpolation"}));
  EXPECT_THROW(
      recomputed(M, alteredModel({"fe", 64}, [](long long, RowEntries& row) { row[0].second = NAN; })),
      Error);
  EXPECT_TRUE(recomputed(M, turnedTo(0.41))->getSummary().reusedSetup);
  EXPECT_FALSE(recomputed(M, model("fe-22", 30))->getSummary().reusedSetup);
}

}  // namespace
}  // namespace Loxos::Testing
