#include <TpetraExt_TripleMatrixMultiply.hpp>

#include "support/Fixtures.hpp"

namespace Loxos::Testing {
namespace {

TEST(Method, TheCoarseMatrixIsTpetrasGalerkinProduct) {
  // No rank may be left empty: Tpetra 13.2's product then divides by zero on the OpenMP node.
  const auto A = model("scaled", 36);
  const auto M = createPreconditioner(A, with({"repartition: min rows per proc=0"}));
  const auto P = M->getProlongator(0);
  CrsMatrix product(P->getDomainMap(), 0);
  Tpetra::TripleMatrixMultiply::MultiplyRAP(*P, true, *A, false, *P, false, product);
  const auto x = randomVectors(P->getDomainMap(), 2, 0);
  EXPECT_LT(relativeDifference(*applied(*M->getLevelMatrix(1), *x), *applied(product, *x)), 1e-12);
}

TEST(Method, EachLevelActsLikeTheOneAboveBetweenPAndItsTranspose) {
  for (const char* preset : {"preset=default", "preset=paper"}) {
    RCP<CrsMatrix> above = model("scaled", 36);
    const auto M = createPreconditioner(above, with({preset, "repartition: min rows per proc=150"}));
    EXPECT_GE(M->getNumLevels(), 3);
    const auto fine = randomVectors(above->getDomainMap(), 2, 0);
    EXPECT_LT(relativeDifference(*applied(*M->getLevelMatrix(0), *fine), *applied(*above, *fine)), 1e-12);
    for (int level = 1; level < M->getNumLevels(); ++level) {
      const auto P = M->getProlongator(level - 1);
      const auto x = randomVectors(P->getDomainMap(), 2, 0);
      MultiVector expected(P->getDomainMap(), 2);
      P->apply(*applied(*above, *applied(*P, *x)), expected, Teuchos::TRANS);
      above = M->getLevelMatrix(level);
      EXPECT_LT(relativeDifference(*applied(*above, *x), expected), 1e-12) << "level " << level;
    }
  }
}

TEST(Method, CoarsePointsHaveUnitRowsInTheirOrderAndOthersKeepToTheCaliber) {
  const auto M = createPreconditioner(model("circles", 40), with({"interpolation: caliber=2"}));
  const auto P = M->getProlongator(0);
  const std::vector<GlobalOrdinal> points = M->getCoarsePoints(0);
  long long column = Map(M->getSummary().levels[1].rows, points.size(), 0, world()).getMinGlobalIndex();
  for (const GlobalOrdinal id : points) {
    const RowEntries row = rowOf(*P, P->getRowMap()->getLocalElement(id));
    EXPECT_EQ(row.size(), 1U);
    EXPECT_EQ(row[0].first, column++);
    EXPECT_NEAR(row[0].second, 1, 1e-14);
  }
  EXPECT_EQ(P->getGlobalMaxNumRowEntries(), 2U);
}

TEST(SerialMethod, GivenCoarsePointsSurviveOnALevelLargeEnoughForAggressiveCoarsening) {
  const auto A = model("poisson2d", 320);
  DefaultPreconditioner M(A);
  const std::vector<GlobalOrdinal> given{5000, 5001, 5002, 5003, 5321};
  M.setParameters(with({"max levels=2", "bootstrap: cycles=0"}));
  M.setInitialCoarsePoints(given);
  M.compute();
  const std::vector<GlobalOrdinal> points = M.getCoarsePoints(0);
  EXPECT_TRUE(std::includes(points.begin(), points.end(), given.begin(), given.end()));
}

/// The entries of a whole vector on one rank that this rank owns of `map`.
RCP<MultiVector> ownedPart(const MultiVector& whole, const RCP<const Map>& map) {
  auto part = Teuchos::rcp(new MultiVector(map, whole.getNumVectors()));
  for (std::size_t c = 0; c < whole.getNumVectors(); ++c) {
    std::copy_n(whole.getData(c).begin() + map->getMinGlobalIndex(), localSize(*map),
                part->getDataNonConst(c).begin());
  }
  return part;
}

/// With every second line coarse, and no point added.
RCP<DefaultPreconditioner> semicoarsened(const TeuchosComm& comm) {
  const auto A = model("fe-22", 24, comm);
  std::vector<GlobalOrdinal> points;
  for (GlobalOrdinal id = A->getRowMap()->getMinGlobalIndex(); id <= A->getRowMap()->getMaxGlobalIndex();
       ++id) {
    if (id / 24 % 2 == 0) {
      points.push_back(id);
    }
  }
  auto M = Teuchos::rcp(new DefaultPreconditioner(A));
  M->setParameters(
      with({"coarsening: target rate=1", "max levels=2", "strength: couplings=0", "interpolation: depth=3"}));
  M->setInitialCoarsePoints(points);
  M->compute();
  EXPECT_EQ(M->getCoarsePoints(0), points);
  return M;
}

TEST(Method, TestVectorsAndInterpolationDoNotSeeRankBoundaries) {
  const auto serial = semicoarsened(self());
  const auto parallel = semicoarsened(world());
  const auto map = parallel->getDomainMap();
  EXPECT_LT(relativeDifference(*parallel->getTestVectors(), *ownedPart(*serial->getTestVectors(), map)),
            1e-5);
  const auto interpolated = [](const DefaultPreconditioner& M) {
    const auto P = M.getProlongator(0);
    return applied(*P, *randomVectors(P->getDomainMap(), 1, 0));
  };
  EXPECT_LT(relativeDifference(*interpolated(*parallel), *ownedPart(*interpolated(*serial), map)), 1e-3);
}

TEST(Method, TestVectorsAreSmoothAndIncludeTheUsers) {
  const auto A = model("poisson2d", 40);
  DefaultPreconditioner M(A);
  M.setNearNullSpace(randomVectors(A->getDomainMap(), 2, 5));
  for (const char* relaxation :
       {"test vectors: relaxation=polynomial", "test vectors: relaxation=Gauss-Seidel"}) {
    M.setParameters(with({relaxation, "test vectors: count=6"}));
    M.compute();
    const auto V = M.getTestVectors();
    EXPECT_EQ(V->getNumVectors(), 8U);
    for (std::size_t c = 0; c < V->getNumVectors(); ++c) {
      const auto v = V->getVector(c);
      EXPECT_LT(innerProduct(*v, *applied(*A, *v)) / innerProduct(*v, *v), 0.4) << "noise has 4";
    }
  }
}

TEST(Method, VectorsGetFewerSweepsWithoutPositiveCouplingsAndMoreOnWiderDomains) {
  const auto expectSweeps = [](const RCP<CrsMatrix>& A, const char* sweeps) {
    const auto vectors = [&](const ParameterList& list) {
      return createPreconditioner(A, list)->getTestVectors();
    };
    EXPECT_EQ(
        relativeDifference(*vectors(with({"max levels=1"})),
                           *vectors(with({"max levels=1", "test vectors: adapt sweeps=false", sweeps}))),
        0)
        << sweeps;
  };
  expectSweeps(model("poisson2d", 200), "test vectors: sweeps=5");
  expectSweeps(model("fe-22", 30), "test vectors: sweeps=8");
  expectSweeps(model("fe-22", 256), "test vectors: sweeps=13");
}

TEST(Method, AnIsotropicStencilIsCoarsenedAlongAllItsEqualCouplings) {
  EXPECT_LT(createPreconditioner(model("poisson3d", 28))->getSummary().operatorComplexity, 1.9);
}

TEST(Method, CompatibleRelaxationAddsPointsUntilItsTarget) {
  const auto coarsened = [](const char* target) {
    return createPreconditioner(model("poisson2d", 40), with({"preset=paper two-grid", target}))
        ->getSummary()
        .levels;
  };
  const auto loose = coarsened("coarsening: target rate=0.9");
  const auto tight = coarsened("coarsening: target rate=0.4");
  EXPECT_LE(loose[0].compatibleRelaxationRate, 0.9);
  EXPECT_LE(tight[0].compatibleRelaxationRate, 0.4);
  EXPECT_GT(tight[1].rows, loose[1].rows);
}

TEST(Method, NoLevelIsBuiltWhereRelaxationIsFast) {
  const auto A =
      alteredModel({"poisson2d", 40}, [](long long id, RowEntries& row) { row.emplace_back(id, 8.0); });
  EXPECT_EQ(createPreconditioner(A)->getNumLevels(), 1);
  EXPECT_LE(iterationsFor(A), 8);
}

TEST(Method, TheEigensolverFindsTheLaplaciansLowestPairs) {
  constexpr int n = 40;
  std::vector<double> exact;
  exact.reserve(25);
  for (int k = 0; k < 25; ++k) {
    exact.push_back(
        1 -
        (std::cos((k % 5 + 1) * M_PI / (n + 1)) + std::cos((std::floor(k / 5.0) + 1) * M_PI / (n + 1))) / 2);
  }
  std::sort(exact.begin(), exact.end());
  const auto A = model("poisson2d", n);
  const auto lowest = Teuchos::rcp(new MultiVector(A->getDomainMap(), 1));
  for (GlobalOrdinal id = A->getRowMap()->getMinGlobalIndex(); id <= A->getRowMap()->getMaxGlobalIndex();
       ++id) {
    const auto [y, x] = std::div(static_cast<int>(id), n);
    lowest->replaceGlobalValue(id, 0,
                               std::sin((x + 1) * M_PI / (n + 1)) * std::sin((y + 1) * M_PI / (n + 1)));
  }
  for (const char* shape : {"bootstrap: shape=V", "bootstrap: shape=W"}) {
    const auto M = createPreconditioner(A, with({"preset=paper", shape}));
    const std::vector<double> estimates = M->getEigenvalueEstimates();
    EXPECT_EQ(estimates.size(), 8U);
    for (std::size_t k = 0; k < estimates.size(); ++k) {
      EXPECT_NEAR(estimates[k], exact[k], 0.02 * exact[k]) << shape;
    }
    const auto v = M->getTestVectors()->getVector(16);
    EXPECT_NEAR(std::fabs(innerProduct(*v, *lowest)) / v->norm2() / normsOf(*lowest)[0], 1, 1e-3) << shape;
  }
  EXPECT_NEAR(createPreconditioner(A)->getEigenvalueEstimates()[0], exact[0], 0.1 * exact[0]);
}

TEST(Method, TheDefaultBootstrapsOnlyWhereItsMeasuredRateIsPoor) {
  const auto A = model("circles", 96);
  const auto plain = createPreconditioner(A);
  const auto improved = createPreconditioner(A, with({"bootstrap: target rate=0.2"}));
  EXPECT_EQ(plain->getSummary().bootstrapCycles, 0);
  EXPECT_GT(improved->getSummary().bootstrapCycles, 0);
  EXPECT_LT(improved->getSummary().measuredRate, plain->getSummary().measuredRate);
  EXPECT_LT(solve(A, improved).iterations, solve(A, plain).iterations);
}

TEST(Method, TheUsersNearNullVectorReplacesTheConstant) {
  // The null vector of D A D is the inverse of D, which the matrix does not reveal if A's diagonal varies.
  const auto factor = [](long long id) { return std::pow(10.0, std::sin(static_cast<double>(id * id))); };
  const auto A = alteredModel({"jumps", 64}, [&](long long id, RowEntries& row) {
    for (auto& [column, value] : row) {
      value *= factor(id) * factor(column);
    }
  });
  const auto hint = Teuchos::rcp(new MultiVector(A->getDomainMap(), 1));
  for (GlobalOrdinal id = A->getRowMap()->getMinGlobalIndex(); id <= A->getRowMap()->getMaxGlobalIndex();
       ++id) {
    hint->replaceGlobalValue(id, 0, 1 / factor(id));
  }
  const auto M = Teuchos::rcp(new DefaultPreconditioner(A));
  M->setNearNullSpace(hint);
  M->compute();
  EXPECT_LE(solve(A, M).iterations, iterationsFor(model("jumps", 64)) + 2);
}

TEST(Method, TheDefaultKeepsItsIterationsAndComplexityOnTheSuite) {
  const std::map<std::string, int> mostIterations{{"fd-m45", 17},    {"fd-22", 14},     {"fe-45", 14},
                                                  {"fe-22", 14},     {"circles", 22},   {"unstructured", 17},
                                                  {"rotated3d", 13}, {"scaled", 13},    {"poisson2d", 9},
                                                  {"poisson3d", 10}, {"fd-aligned", 8}, {"jumps", 11}};
  for (const auto& [name, most] : mostIterations) {
    const auto A = model(name, name.back() == 'd' && name[name.size() - 2] == '3' ? 22 : 112);
    const auto M = createPreconditioner(A);
    EXPECT_LE(solve(A, M).iterations, most) << name;
    EXPECT_LE(M->getSummary().operatorComplexity, 2.8) << name;
  }
}

}  // namespace
}  // namespace Loxos::Testing
