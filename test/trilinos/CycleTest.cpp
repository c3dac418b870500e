#include "support/Fixtures.hpp"

namespace Loxos::Testing {
namespace {

TEST(Cycles, LinearOnesAreSymmetricAndPositiveWithEverySmoother) {
  const auto A = model("circles", 56);
  for (const char* cycle : {"cycle type=V", "cycle type=W", "cycle type=AMLI"}) {
    for (const auto& [smoother, option] : {std::pair("smoother: type=Gauss-Seidel", "smoother: sweeps=1"),
                                           {"smoother: type=Gauss-Seidel", "smoother: sweeps=2"},
                                           {"smoother: type=Gauss-Seidel", "smoother: ordering=natural"},
                                           {"smoother: type=symmetric Gauss-Seidel", "smoother: sweeps=1"},
                                           {"smoother: type=Chebyshev", "smoother: sweeps=3"}}) {
      SCOPED_TRACE(std::string(cycle) + ", " + smoother + ", " + option);
      const auto M = createPreconditioner(
          A, with({cycle, smoother, option, "cycle: work ratio=0", "repartition: min rows per proc=0"}));
      expectSymmetricPositive(*M);
      EXPECT_LE(solve(A, M).iterations, 22);
    }
  }
}

TEST(Cycles, RicherOnesComeNearerToTheTwoGridMethod) {
  const auto A = model("fe-22", 72);
  const auto iterations = [&](const char* cycle) {
    return iterationsFor(A, with({cycle, "interpolation: caliber=1", "cycle: work ratio=0",
                                  "coarse: max size=20", "coarse: max fill=0"}));
  };
  const int v = iterations("cycle type=V");
  const int w = iterations("cycle type=W");
  EXPECT_LT(w, v);
  EXPECT_LT(iterations("cycle type=AMLI"), w);
  EXPECT_LT(iterations("cycle type=nonlinear AMLI"), w);
}

TEST(Cycles, OneFactorisedLevelIsTheInverse) {
  const auto A = model("unstructured", 25);
  const auto x = randomVectors(A->getDomainMap(), 5, 0);
  EXPECT_LT(
      relativeDifference(*applied(*createPreconditioner(A, with({"max levels=1"})), *applied(*A, *x)), *x),
      1e-11);
}

TEST(Cycles, GaussSeidelConvergesWhereEveryCouplingCrossesRanks) {
  // Jacobi diverges on this matrix, and with a row on each rank that is what plain hybrid sweeps would be.
  const auto A = matrixOf(3, [](long long id, RowEntries& row) {
    row = {{0, 0.9}, {1, 0.9}, {2, 0.9}, {id, 0.1}};
  });
  const auto M = createPreconditioner(A, with({"coarse: max direct size=0"}));
  const auto error = randomVectors(A->getDomainMap(), 1, 0);
  error->update(1, *applied(*A, *error), 1);
  double energy = innerProduct(*error, *applied(*A, *error));
  for (int step = 0; step < 20; ++step) {
    M->apply(*applied(*A, *error), *error, Teuchos::NO_TRANS, -1, 1);
    const double before = std::exchange(energy, innerProduct(*error, *applied(*A, *error)));
    EXPECT_LT(energy, before);
  }
}

TEST(Cycles, Ifpack2SmoothersAreTakenByName) {
  const auto A = model("fe-22", 48);
  ParameterList relaxation = with({"smoother: type=RELAXATION"});
  relaxation.sublist("smoother: params").set("relaxation: type", "Symmetric Gauss-Seidel");
  ParameterList chebyshev = with({"smoother: type=CHEBYSHEV"});
  chebyshev.sublist("smoother: params").set("chebyshev: degree", 3).set("chebyshev: ratio eigenvalue", 7.0);
  EXPECT_LE(iterationsFor(A, relaxation), 15);
  EXPECT_LE(iterationsFor(A, chebyshev), 15);
  EXPECT_LE(iterationsFor(A, with({"smoother: type=RILUK"})), 25) << "it ignores couplings between ranks";
  expectSymmetricPositive(*createPreconditioner(A, relaxation));
}

TEST(Cycles, Ifpack2SmoothersHaveMueLusDefaults) {
  const auto A = model("fe-22", 48);
  const auto x = randomVectors(A->getDomainMap(), 1, 0);
  ParameterList relaxation = with({"smoother: type=RELAXATION"});
  const auto plain = createPreconditioner(A, relaxation);
  relaxation.sublist("smoother: params").set("relaxation: type", "Symmetric Gauss-Seidel");
  EXPECT_EQ(relativeDifference(*applied(*plain, *x), *applied(*createPreconditioner(A, relaxation), *x)), 0);
  EXPECT_LE(solve(A, plain, *x, {KrylovMethod::CG}).iterations, 15);
  EXPECT_LE(solve(A, createPreconditioner(A, with({"smoother: type=CHEBYSHEV"})), *x, {KrylovMethod::CG})
                .iterations,
            45);
}

TEST(Cycles, ASmootherThatWouldDivergeIsDamped) {
  const auto A = model("fe-22", 48);
  ParameterList jacobi = with({"smoother: type=RELAXATION"});
  jacobi.sublist("smoother: params").set("relaxation: type", "Jacobi");
  const auto M = createPreconditioner(A, jacobi);
  EXPECT_LT(M->getSummary().measuredRate, 0.9);
  EXPECT_LE(solve(A, M, *randomVectors(A->getRangeMap(), 1, 0), {KrylovMethod::CG}).iterations, 30);
}

TEST(Cycles, AnUnstableFactorisationNeverLeavesACycleThatDiverges) {
  for (const int size : {48, 128, 200}) {
    const auto A = model("fe-22", size);
    try {
      const auto M = createPreconditioner(A, with({"smoother: type=RILUK"}));
      EXPECT_LT(M->getSummary().measuredRate, 1);
      EXPECT_LE(solve(A, M).iterations, 40) << size;
    } catch (const Error& error) {
      expectPhrases(error.what(), {"\"RILUK\" diverges", "Gauss-Seidel"});
    }
  }
}

TEST(Cycles, ATypoInTheSmoothersParametersIsAnError) {
  const auto A = model("fe-22", 8);
  for (const auto& [type, typo, meant] : {std::tuple("RELAXATION", "relaxation: sweep", "relaxation: sweeps"),
                                          {"CHEBYSHEV", "chebyshev: degre", "chebyshev: degree"},
                                          {"RILUK", "fact: iluk level of fill", "fact: iluk level-of-fill"},
                                          {"ILUT", "fact: drop tolerence", "fact: drop tolerance"}}) {
    ParameterList list = ParameterList().set("smoother: type", type);
    list.sublist("smoother: params").set(typo, 2);
    expectError([&] { createPreconditioner(A, list); }, {typo, std::string("Did you mean \"") + meant});
  }
}

TEST(Cycles, ThePolynomialSmootherKeepsItsOtherName) {
  const auto A = model("fe-22", 30);
  const auto x = randomVectors(A->getDomainMap(), 1, 0);
  const auto result = [&](const char* type) { return applied(*createPreconditioner(A, with({type})), *x); };
  EXPECT_EQ(relativeDifference(*result("smoother: type=polynomial"), *result("smoother: type=Chebyshev")), 0);
  EXPECT_GT(relativeDifference(*result("smoother: type=polynomial"), *result("smoother: type=CHEBYSHEV")),
            1e-3);
}

}  // namespace
}  // namespace Loxos::Testing
