#include <malloc.h>

#include "support/Fixtures.hpp"

namespace Loxos::Testing {
namespace {

int serialIterations(const GalleryChoice& choice) {
  return static_cast<int>(
      sumOverRanks(world()->getRank() == 0 ? iterationsFor(galleryMatrix(choice, self())) : 0));
}

// Ranks hold horizontal strips, so an angle near pi / 2 puts every cut across the strong direction.
TEST(Partitions, ConvergenceHardlyDependsOnTheRanks) {
  for (const GalleryChoice& choice : {GalleryChoice{"fe-22", 128},
                                      {"fe", 128, 1.3},
                                      {"fe", 128, M_PI / 2},
                                      {"fd-m45", 128},
                                      {"unstructured", 100},
                                      {"rotated3d", 20}}) {
    EXPECT_LE(iterationsFor(galleryMatrix(choice, world())), 1.15 * serialIterations(choice) + 1)
        << choice.name << " at " << choice.angle.value_or(NAN);
  }
}

// A known limit: one rank can find a regular coarse grid, which any interface disturbs.
TEST(Partitions, AProblemThatOneRankSolvesAlmostExactlyLosesAtMostTwoIterations) {
  const GalleryChoice aligned{"fd", 128, M_PI / 2};
  EXPECT_LE(iterationsFor(galleryMatrix(aligned, world())), serialIterations(aligned) + 2);
}

TEST(Partitions, TheSameInputGivesTheSameBits) {
  const auto A = model("circles", 80);
  const auto x = randomVectors(A->getDomainMap(), 1, 0);
  const auto result = [&](const char* seed) { return applied(*createPreconditioner(A, with({seed})), *x); };
  EXPECT_EQ(relativeDifference(*result("test vectors: seed=1"), *result("test vectors: seed=1")), 0);
  EXPECT_GT(relativeDifference(*result("test vectors: seed=1"), *result("test vectors: seed=2")), 1e-4);
}

/// The model problem with point p on rank ownerOf(p), under the id idOf(p).
class MapCase {
 public:
  static constexpr long long numPoints = 48 * 48;

  std::function<int(long long)> ownerOf = [](long long p) {
    return static_cast<int>(p * world()->getSize() / numPoints);
  };
  long long firstId = 0;
  long long idStep = 1;

  RCP<const Map> map(GlobalOrdinal indexBase) const {
    std::vector<GlobalOrdinal> ids;
    for (long long p = 0; p < numPoints; ++p) {
      if (ownerOf(p) == world()->getRank()) {
        ids.push_back(static_cast<GlobalOrdinal>(firstId + idStep * p));
      }
    }
    return Teuchos::rcp(new Map(numPoints, ids, indexBase, world()));
  }

  RCP<CrsMatrix> matrix(GlobalOrdinal indexBase = 0) const {
    const GalleryProblem problem = galleryProblem({"fe-22", 48});
    const auto rows = map(indexBase);
    return assembleMatrix(rows, rows, [&](long long id, RowEntries& row) {
      problem.fillRow((id - firstId) / idStep, row);
      for (auto& entry : row) {
        entry.first = firstId + idStep * entry.first;
      }
    });
  }
};

/// Strips whose neighbours have distant numbers.
MapCase scatteredStrips() {
  MapCase scattered;
  scattered.ownerOf = [inOrder = scattered.ownerOf](long long p) {
    const int strip = inOrder(p);
    return strip % 2 == 0 ? strip / 2 : (world()->getSize() + 1) / 2 + strip / 2;
  };
  return scattered;
}

TEST(Partitions, TheNumbersOfTheRanksDoNotDecideTheTraffic) {
  const auto bytesBelowFinest = [](const MapCase& strips) {
    const Summary summary =
        createPreconditioner(strips.matrix(), with({"repartition: min rows per proc=250"}))->getSummary();
    return static_cast<double>(summary.levels[1].cycle.bytes) / static_cast<double>(summary.levels[1].visits);
  };
  EXPECT_LE(bytesBelowFinest(scatteredStrips()), 1.3 * bytesBelowFinest(MapCase()));
}

TEST(Partitions, CoarsePointsAreListedRankAfterRankHoweverTheRanksMerge) {
  const auto A = scatteredStrips().matrix();
  const auto M = createPreconditioner(A, with({"repartition: min rows per proc=500"}));
  for (int level = 0; level < 2; ++level) {
    const auto P = M->getProlongator(level);
    const std::vector<GlobalOrdinal> points = M->getCoarsePoints(level);
    long long column =
        Map(M->getSummary().levels[level + 1].rows, points.size(), 0, world()).getMinGlobalIndex();
    for (const GlobalOrdinal id : points) {
      EXPECT_EQ(rowOf(*P, P->getRowMap()->getLocalElement(id))[0].first, column++);
    }
    const auto x = randomVectors(P->getDomainMap(), 1, 0);
    const auto fine = applied(*P, *x);
    EXPECT_NEAR(innerProduct(*x, *applied(*M->getLevelMatrix(level + 1), *x)) /
                    innerProduct(*fine, *applied(*M->getLevelMatrix(level), *fine)),
                1, 1e-5);
  }
}

// Strips this thin make a single count vary with the coarse points that win at the cuts.
TEST(Partitions, TheNumbersOfTheRanksDoNotDecideTheIterations) {
  const auto meanIterations = [](const MapCase& strips) {
    double sum = 0;
    for (const char* seed :
         {"test vectors: seed=0", "test vectors: seed=1", "test vectors: seed=2", "test vectors: seed=3"}) {
      sum += iterationsFor(strips.matrix(), with({"repartition: min rows per proc=500", seed}));
    }
    return sum / 4;
  };
  EXPECT_LE(meanIterations(scatteredStrips()), 1.15 * meanIterations(MapCase()) + 1);
}

int usualIterations() {
  return iterationsFor(MapCase().matrix()) + 3;
}

TEST(Maps, EmptyRanks) {
  MapCase lastOnly;
  lastOnly.ownerOf = [](long long) { return world()->getSize() - 1; };
  EXPECT_LE(iterationsFor(lastOnly.matrix()), usualIterations());
  EXPECT_LE(iterationsFor(lastOnly.matrix(), with({"preset=paper"})), usualIterations());
}

TEST(Maps, RoundRobinRows) {
  MapCase dealt;
  dealt.ownerOf = [](long long p) { return static_cast<int>(p % world()->getSize()); };
  EXPECT_LE(iterationsFor(dealt.matrix()), usualIterations());
  expectSymmetricPositive(*createPreconditioner(dealt.matrix()));
}

TEST(Maps, IdsWithGapsIndexBaseOneAndIdsBeyond32Bits) {
  MapCase sparse;
  sparse.firstId = 1;
  EXPECT_LE(iterationsFor(sparse.matrix(1)), usualIterations());
  sparse.idStep = 7;
  EXPECT_LE(iterationsFor(sparse.matrix(1)), usualIterations());
  if (sizeof(GlobalOrdinal) > 4) {
    sparse.firstId = 1LL << 40U;
    EXPECT_LE(iterationsFor(sparse.matrix(static_cast<GlobalOrdinal>(sparse.firstId))), usualIterations());
  }
}

TEST(Maps, AColumnMapInAnotherOrder) {
  const auto A = MapCase().matrix();
  std::vector<GlobalOrdinal> ids;
  for (int j = localSize(*A->getColMap()); j-- > 0;) {
    ids.push_back(A->getColMap()->getGlobalElement(j));
  }
  const auto reversed =
      Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), ids, 0, world()));
  const auto B = Teuchos::rcp(new CrsMatrix(A->getRowMap(), reversed, 9));
  for (int i = 0; i < localSize(*A->getRowMap()); ++i) {
    for (const auto& [column, value] : rowOf(*A, i)) {
      const int local = reversed->getLocalElement(static_cast<GlobalOrdinal>(column));
      B->insertLocalValues(i, 1, &value, &local);
    }
  }
  B->fillComplete();
  EXPECT_LE(solve(A, createPreconditioner(B)).iterations, usualIterations());
}

TEST(Maps, RowsDistributedUnlikeTheVectors) {
  MapCase dealt;
  dealt.ownerOf = [](long long p) { return static_cast<int>(p % world()->getSize()); };
  const auto usual = MapCase().matrix();
  const auto A = dealt.matrix();
  A->resumeFill();
  A->fillComplete(usual->getDomainMap(), usual->getRangeMap());
  EXPECT_LE(solve(usual, createPreconditioner(A)).iterations, usualIterations());
}

TEST(Maps, ASubCommunicator) {
  const TeuchosComm half = world()->split(world()->getRank() % 2, 0);
  const int bound = usualIterations();
  if (world()->getRank() % 2 == 0) {
    EXPECT_LE(iterationsFor(model("fe-22", 48, half)), bound);
  }
}

TEST(Traffic, CoarseLevelsMoveToOneRankAndTheCycleHasNoReduction) {
  const Summary summary = createPreconditioner(model("fe-22", 120))->getSummary();
  const int numRanks = world()->getSize();
  EXPECT_EQ(summary.levels[1].ranks, numRanks);
  EXPECT_EQ(summary.levels.back().ranks, 1);
  EXPECT_EQ(summary.levels[0].cycle.messages > 0, numRanks > 1);
  EXPECT_EQ(summary.levels[0].setup.reductions > 0, numRanks > 1);
  EXPECT_EQ(summary.levels.back().cycle.messages, 0);
  for (const LevelSummary& level : summary.levels) {
    EXPECT_EQ(level.cycle.reductions, 0);
  }
}

/// Open MPI hands out the lowest free handle.
int nextCommunicatorHandle() {
  MPI_Comm comm = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &comm);
  const int handle = MPI_Comm_c2f(comm);
  MPI_Comm_free(&comm);
  return handle;
}

TEST(Endurance, ThreeThousandSetupsLeakNeitherMemoryNorCommunicators) {
  const auto A = model("fe-22", 8);
  const auto x = randomVectors(A->getDomainMap(), 1, 0);
  const ParameterList parameters = with({"coarse: max size=40", "repartition: min rows per proc=0"});
  const auto rounds = [&](int count) {
    for (int round = 0; round < count; ++round) {
      applied(*createPreconditioner(A, parameters), *x);
    }
    return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd);
  };
  const double before = rounds(100);
  const int handle = nextCommunicatorHandle();
  EXPECT_LT(rounds(3000) - before, 3000 * 16.0) << "the smallest block is 32 bytes";
  EXPECT_EQ(nextCommunicatorHandle(), handle);
}

}  // namespace
}  // namespace Loxos::Testing
