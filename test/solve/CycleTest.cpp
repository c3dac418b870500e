#include "setup/Hierarchy.hpp"
#include "solve/Schedule.hpp"
#include "support/Fixtures.hpp"
#include "tpetra/FromTpetra.hpp"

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
    return iterationsFor(
        A, with({cycle, "interpolation: caliber=1", "cycle: work ratio=0", "coarse: max size=20"}));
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

TEST(Cycles, NothingIsAllocatedInsideOne) {
  if (allocationsSoFar() == 0) {
    GTEST_SKIP() << "allocations are not counted under the sanitizer";
  }
  const auto A = model("fe-22", 64);
  const Partition partition(std::make_shared<Communicator>(MPI_COMM_WORLD), localSize(*A->getRowMap()));
  const auto x = filled("x", startOf(partition.numOwned(), 9), 1.0);
  for (const auto& [cycle, smoother] : {std::pair(CycleType::LinearAmli, "Gauss-Seidel"),
                                        {CycleType::W, "Chebyshev"},
                                        {CycleType::NonlinearAmli, "Gauss-Seidel"}}) {
    Settings settings;
    settings.cycle.type = cycle;
    settings.smoother.type = smoother;
    Hierarchy hierarchy(partition.comm(),
                        {[&] { return fromTpetra(*A, partition); }, globalIdsOf(*A->getRowMap()), {}, {}},
                        settings, builtInSmoother(settings.smoother), nullptr);
    const auto apply = [&] {
      hierarchy.apply(1, {x.data(), partition.numOwned(), 9}, 0, {x.data(), partition.numOwned(), 9});
    };
    apply();
    const long long before = allocationsSoFar();
    apply();
    EXPECT_EQ(allocationsSoFar(), before) << smoother << ", cycle " << static_cast<int>(cycle);
  }
}

TEST(SerialSchedule, CostStaysBoundedWhenLevelsBarelyShrink) {
  for (const double ratio : {0.25, 0.5, 0.8, 1.0}) {
    std::vector<double> nonzeros{1};
    while (nonzeros.size() < 30) {
      nonzeros.push_back(nonzeros.back() * ratio);
    }
    for (const double workRatio : {0.0, 0.7}) {
      double count = 1;
      const std::vector<Visit> visits =
          scheduleVisits(nonzeros, true, {CycleType::LinearAmli, workRatio, 0.5});
      for (std::size_t l = 0; l < visits.size(); ++l) {
        count *= visits[l].twice ? 2 : 1;
        EXPECT_LE(count * nonzeros[l], workRatio > 0 ? 1 : 4);
      }
      EXPECT_TRUE(ratio == 1 || count > 1);
    }
  }
}

TEST(SerialSchedule, EachPolynomialIsPositiveOnWhatTheLevelBelowCanGiveIt) {
  const std::vector<Visit> visits =
      scheduleVisits({256, 64, 16, 4, 1, 0.25}, true, {CycleType::LinearAmli, 0.7, 0.05});
  double upper = 1;
  for (std::size_t l = 4; l > 0; --l) {
    EXPECT_TRUE(visits[l].twice);
    EXPECT_GT(visits[l].alpha - visits[l].beta * upper, 0);
    upper = visits[l].alpha * visits[l].alpha / (4 * visits[l].beta);
  }
}

}  // namespace
}  // namespace Loxos::Testing
