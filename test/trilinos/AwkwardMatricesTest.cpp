#include <random>

#include "driver/Inputs.hpp"
#include "support/Fixtures.hpp"
#include "support/Random.hpp"

namespace Loxos::Testing {
namespace {

constexpr long long side = 56;
const GalleryChoice cleanProblem{"fe-22", side};

/// "About the iterations of the clean problem", with no parameter set.
void expectSolvedLikeClean(const RCP<CrsMatrix>& A, const GalleryChoice& clean = cleanProblem) {
  EXPECT_LE(iterationsFor(A), 1.2 * iterationsFor(galleryMatrix(clean, world())) + 2);
}

bool isOnEdge(long long id) {
  return id % side == 0 || id % side == side - 1 || id / side == 0 || id / side == side - 1;
}

RCP<CrsMatrix> rescaled(const GalleryChoice& choice, const std::function<double(long long)>& factor) {
  return alteredModel(choice, [&](long long id, RowEntries& row) {
    for (auto& [column, value] : row) {
      value *= factor(id) * factor(column);
    }
  });
}

TEST(AwkwardMatrices, DirichletRowsAsIdentityRows) {
  expectSolvedLikeClean(alteredModel(cleanProblem, [](long long id, RowEntries& row) {
    for (auto& [column, value] : row) {
      value = isOnEdge(id) || isOnEdge(column) ? (id == column ? 1.0 : 0.0) : value;
    }
  }));
}

TEST(AwkwardMatrices, DirichletRowsWithAPenalty) {
  expectSolvedLikeClean(alteredModel(
      cleanProblem, [](long long id, RowEntries& row) { row.emplace_back(id, isOnEdge(id) ? 1e20 : 0); }));
}

TEST(AwkwardMatrices, DirichletRowsWhoseColumnsWereKept) {
  const auto A = alteredModel(cleanProblem, [](long long id, RowEntries& row) {
    row = isOnEdge(id) ? RowEntries{{id, 1.0}} : row;
  });
  expectSolvedLikeClean(A);
  EXPECT_LE(solve(A, createPreconditioner(A), *randomVectors(A->getRangeMap(), 1, 0), {KrylovMethod::CG})
                .iterations,
            18);
}

TEST(AwkwardMatrices, PureNeumann) {
  for (const GalleryChoice& choice :
       {GalleryChoice{"poisson2d", side}, {"jumps", side}, {"fd", side, 0.7, 0.5}}) {
    SCOPED_TRACE(choice.name);
    const auto A = alteredModel(choice, makeNeumann);
    expectSolvedLikeClean(A, choice);
    MultiVector x(A->getDomainMap(), 1);
    const KrylovResult tight = solveWithBelos(A, createPreconditioner(A), *consistentRightHandSide(*A), x,
                                              {KrylovMethod::CG, 1e-12});
    EXPECT_TRUE(tight.converged) << "the null vector must not set a floor: " << tight.residual;
  }
}

TEST(AwkwardMatrices, SeveralFloatingParts) {
  for (const long long partSide : {2, 7, 28}) {
    const auto partOf = [&](long long id) { return std::pair(id % side / partSide, id / side / partSide); };
    const auto A = alteredModel({"poisson2d", side}, [&](long long id, RowEntries& row) {
      for (auto& [column, value] : row) {
        value = partOf(column) == partOf(id) ? value : 0;
      }
      makeNeumann(id, row);
    });
    SCOPED_TRACE(partSide);
    expectSolvedLikeClean(A, {"poisson2d", side});
  }
}

TEST(AwkwardMatrices, AnyMagnitudeOrSign) {
  for (const double factor : {1e-30, 1e30, -1.0}) {
    expectSolvedLikeClean(alteredModel(cleanProblem, [&](long long, RowEntries& row) {
      for (auto& entry : row) {
        entry.second *= factor;
      }
    }));
  }
}

TEST(AwkwardMatrices, UnknownsScaledOverSixDecades) {
  for (const GalleryChoice& choice :
       {cleanProblem, {"unstructured", side}, {"circles", side}, {"jumps", side}}) {
    SCOPED_TRACE(choice.name);
    expectSolvedLikeClean(rescaled(choice, [](long long id) { return std::pow(10.0, 3 * noiseAt(1, id)); }),
                          choice);
  }
}

TEST(AwkwardMatrices, UnknownsWithRandomSigns) {
  for (const GalleryChoice& choice :
       {cleanProblem, {"fd-m45", side}, {"unstructured", side}, {"jumps", side}, {"rotated3d", 14}}) {
    SCOPED_TRACE(choice.name);
    expectSolvedLikeClean(rescaled(choice, [](long long id) { return noiseAt(2, id) < 0 ? -1 : 1; }), choice);
  }
}

TEST(AwkwardMatrices, RowsInRandomOrder) {
  std::vector<long long> pointOf(side * side);
  std::iota(pointOf.begin(), pointOf.end(), 0);
  std::shuffle(pointOf.begin(), pointOf.end(), std::mt19937(1));
  std::vector<long long> idOf(pointOf.size());
  for (std::size_t id = 0; id < pointOf.size(); ++id) {
    idOf[pointOf[id]] = static_cast<long long>(id);
  }
  const GalleryProblem problem = galleryProblem(cleanProblem);
  expectSolvedLikeClean(matrixOf(side * side, [&](long long id, RowEntries& row) {
    problem.fillRow(pointOf[id], row);
    for (auto& entry : row) {
      entry.first = idOf[entry.first];
    }
  }));
}

TEST(AwkwardMatrices, StoredZerosAndSymmetryOnlyToRounding) {
  const auto withZeros = alteredModel(
      cleanProblem, [](long long id, RowEntries& row) { row.emplace_back((id * 37) % (side * side), 0.0); });
  expectSolvedLikeClean(withZeros);
  EXPECT_EQ(createPreconditioner(withZeros)->getSummary().levels[0].nonzeros,
            (3 * side - 2) * (3 * side - 2));
  for (const double noise : {1e-15, 1e-7}) {
    expectSolvedLikeClean(alteredModel(cleanProblem, [&](long long id, RowEntries& row) {
      for (auto& [column, value] : row) {
        value *= 1 + noise * noiseAt(3, id, static_cast<int>(column));
      }
    }));
  }
}

TEST(AwkwardMatrices, AFewDenseRows) {
  const std::vector<long long> hubs{5, side * side / 2, side * side - 1};
  const auto A = alteredModel(cleanProblem, [&](long long id, RowEntries& row) {
    const bool isHub = std::count(hubs.begin(), hubs.end(), id) > 0;
    for (long long k = 0; k < (isHub ? side * side : 3); ++k) {
      row.insert(row.end(), {{isHub ? k : hubs[k], -1e-4}, {id, 1e-4}});
    }
  });
  expectSolvedLikeClean(A);
  EXPECT_LT(createPreconditioner(A)->getSummary().operatorComplexity, 2.8);
}

TEST(AwkwardMatrices, TinyAndTrivialOnes) {
  for (const long long size : {1, 2, 5000}) {
    EXPECT_EQ(iterationsFor(matrixOf(size, [](long long id, RowEntries& row) { row = {{id, 3.0}}; })), 1);
  }
  constexpr long long chain = 5000;
  EXPECT_LE(iterationsFor(matrixOf(chain,
                                   [](long long id, RowEntries& row) {
                                     row = {{id, 2.0},
                                            {std::max(id - 1, 0LL), id > 0 ? -1.0 : 0.0},
                                            {std::min(id + 1, chain - 1), id + 1 < chain ? -1.0 : 0.0}};
                                   })),
            10);
  EXPECT_EQ(createPreconditioner(matrixOf(0, [](long long, RowEntries&) {}))->getNumLevels(), 1);
}

TEST(AwkwardMatrices, MostRowsIsolated) {
  const GalleryProblem problem = galleryProblem(cleanProblem);
  expectSolvedLikeClean(matrixOf(10 * side * side, [&](long long id, RowEntries& row) {
    if (id < side * side) {
      problem.fillRow(id, row);
    } else {
      row.emplace_back(id, 2.0);
    }
  }));
}

TEST(AwkwardMatrices, ZeroRightHandSides) {
  const auto A = galleryMatrix(cleanProblem, world());
  for (const char* preset : {"preset=default", "preset=paper"}) {
    const auto M = createPreconditioner(A, with({preset}));
    const KrylovResult alone = solve(A, M, Teuchos::rcp(new MultiVector(A->getRangeMap(), 1)));
    EXPECT_TRUE(alone.converged);
    EXPECT_EQ(alone.iterations, 0);
    const auto b = randomVectors(A->getRangeMap(), 4, 0);
    b->getVectorNonConst(2)->putScalar(0);
    const KrylovResult among = solve(A, M, b);
    EXPECT_TRUE(among.converged);
    EXPECT_LE(among.iterations, 16);
  }
}

TEST(AwkwardMatrices, ALargeLastLevelIsSmoothedNotFactorised) {
  const auto A = model("fe-22", 80);
  std::vector<GlobalOrdinal> nearlyAll;
  for (int i = 0; i < localSize(*A->getRowMap()); ++i) {
    if (i % 20 != 0) {
      nearlyAll.push_back(A->getRowMap()->getGlobalElement(i));
    }
  }
  for (const int maxLevels : {1, 2, 25}) {
    const auto M = Teuchos::rcp(new DefaultPreconditioner(A));
    M->setParameters(ParameterList().set("max levels", maxLevels));
    M->setInitialCoarsePoints(maxLevels == 25 ? nearlyAll : std::vector<GlobalOrdinal>());  // which stalls it
    M->compute();
    EXPECT_FALSE(M->getSummary().lastLevelIsFactorized);
    EXPECT_LT(M->getSummary().cycleBytes, 100 * static_cast<double>(A->getGlobalNumEntries()));
    EXPECT_TRUE(solve(A, M).converged);
  }
}

/// On a random partition, through the constructor that takes the arrays as they are.
RCP<CrsMatrix> asAssembled(const std::vector<RowEntries>& rows, int seed) {
  std::mt19937 generator(seed);
  const int size = static_cast<int>(rows.size());
  std::vector<GlobalOrdinal> owned;
  for (int id = 0, owner = 0, runLength = 1 + static_cast<int>(generator() % 500); id < size; ++id) {
    owner = id % runLength == 0 ? static_cast<int>(generator() % world()->getSize()) : owner;
    if (owner == world()->getRank()) {
      owned.push_back(id);
    }
  }
  const auto map = Teuchos::rcp(new const Map(size, owned, 0, world()));
  const auto columnMap =
      assembleMatrix(map, map, [&](long long id, RowEntries& row) { row = rows[id]; })->getColMap();
  std::vector<std::size_t> offsets{0};
  std::vector<int> columns;
  std::vector<double> values;
  for (const GlobalOrdinal id : owned) {
    for (const auto& [column, value] : rows[id]) {
      columns.push_back(columnMap->getLocalElement(static_cast<GlobalOrdinal>(column)));
      values.push_back(value);
    }
    offsets.push_back(columns.size());
  }
  const auto copy = [](const auto& items) { return Teuchos::arcpClone(Teuchos::arrayViewFromVector(items)); };
  auto A = Teuchos::rcp(new CrsMatrix(map, columnMap, copy(offsets), copy(columns), copy(values)));
  A->expertStaticFillComplete(map, map);
  return A;
}

TEST(Properties, MultigridIsSymmetricAndPositiveAndCGConvergesOnRandomMatrices) {
  for (int seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    const auto A = asAssembled(randomDefiniteRows(seed), seed);
    const auto M = createPreconditioner(A, with({"coarse: max fill=0"}));
    EXPECT_TRUE(M->getSummary().isSymmetric);
    expectSymmetricPositive(*M, 1e8);  // weights up to 100 over shifts down to 1e-6
    EXPECT_LE(solve(A, M).iterations, 50);
  }
}

TEST(AwkwardMatrices, ADiagonalStoredTwice) {
  const GalleryProblem problem = galleryProblem(cleanProblem);
  std::vector<RowEntries> rows(side * side);
  for (long long id = 0; id < side * side; ++id) {
    rows[id] = {{id, 0.5}};
    problem.fillRow(id, rows[id]);
    rows[id].emplace_back(id, -0.5);
  }
  const auto A = asAssembled(rows, 1);
  EXPECT_GT(A->getGlobalNumEntries(), 10 * side * side);
  const auto M = createPreconditioner(A);
  EXPECT_EQ(M->getSummary().levels[0].nonzeros, (3 * side - 2) * (3 * side - 2));
  EXPECT_LE(solve(A, M, randomVectors(A->getRangeMap(), 1, 0)).iterations, 15);
}

}  // namespace
}  // namespace Loxos::Testing
