#include <malloc.h>

#include "kernels/DenseReference.hpp"
#include "parallel/IndependentSet.hpp"
#include "support/Fixtures.hpp"
#include "tpetra/FromTpetra.hpp"

namespace Loxos::Testing {
namespace {

/// Uneven, and with nothing on rank 1 of three.
Partition unevenPartition(int size) {
  const auto comm = std::make_shared<Communicator>(MPI_COMM_WORLD);
  const int last = comm->size() - 1;
  const int first = last == 0 ? size : size / 3;
  return {comm, comm->rank() == 0 ? first : (comm->rank() == last ? size - first : 0)};
}

Matrix distribute(const Dense& dense, const Partition& rows, const Partition& columns) {
  const Dense owned(dense.begin() + rows.first(), dense.begin() + rows.first() + rows.numOwned());
  const auto ids = tabulate<GlobalId>(
      "ids", static_cast<int>(columns.size()), KOKKOS_LAMBDA(int j) { return j; });
  return withGlobalColumns(rows, columns, toSparse(owned), ids);
}

void expectOwnedRows(const Matrix& M, const Dense& whole) {
  const Dense local = toDense(M.rows, M.columns.size());
  EXPECT_EQ(M.numRows(), M.rowPartition.numOwned());
  for (int i = 0; i < M.numRows(); ++i) {
    std::vector<double> row(whole[0].size(), 0.0);
    for (int j = 0; j < M.columns.size(); ++j) {
      row[M.columns.globalId(j)] += local[i][j];
    }
    expectNear({row}, {whole[M.rowPartition.first() + i]}, 1e-13);
  }
}

TEST(Communication, AHaloFillsGhostsInAnyOrderAndCountsItsTraffic) {
  const Partition partition = unevenPartition(30);
  std::vector<GlobalId> ghosts;
  for (const GlobalId id : {29, 0, 17, 3}) {
    if (!partition.owns(id)) {
      ghosts.push_back(id);
    }
  }
  const Halo halo(partition, ghosts);
  Traffic traffic;
  {
    const Communicator::Charge charge(partition.comm(), traffic);
    EXPECT_EQ(toVector(halo.withGhosts(slice(globalIdsOf(halo), 0, halo.numOwned()))),
              toVector(globalIdsOf(halo)));
  }
  EXPECT_EQ(sumOverRanks(static_cast<double>(traffic.bytes)), 8 * sumOverRanks(halo.numGhosts()));
  EXPECT_EQ(traffic.reductions, 0);
}

TEST(Communication, GhostsAreAddedToTheirOwnersAlsoWhereRanksShareOne) {
  const Partition partition(std::make_shared<Communicator>(MPI_COMM_WORLD), 4);
  const int rank = partition.comm().rank();
  const Halo halo(partition, rank == 0 ? std::vector<GlobalId>() : std::vector<GlobalId>{3, 1});
  const auto values = tabulate<double>(
      "values", 2 * halo.size(), KOKKOS_LAMBDA(int k) { return k; });
  halo.addToOwners(values.data(), 2);
  const double others = rank == 0 ? partition.comm().size() - 1 : 0;
  EXPECT_EQ(toVector(slice(values, 0, 8)), (std::vector<double>{0, 1, 2 + 10 * others, 3 + 11 * others, 4, 5,
                                                                6 + 8 * others, 7 + 9 * others}));
}

TEST(Communication, TransposeAndGalerkinProductMatchDenseArithmetic) {
  const Dense A = randomDefinite(45, 1, 0.1);
  const Dense P = randomDense(45, 18, 2, 0.12);
  const Partition fine = unevenPartition(45);
  const Partition spread = fine.withSize(18 / fine.comm().size());
  for (const Partition& coarse : {spread, spread.merged(18)}) {
    const Matrix p = distribute(P, fine, coarse);
    const Matrix r = transpose(p, Content::Values);
    expectOwnedRows(r, transposed(P));
    expectOwnedRows(galerkinProduct(r, distribute(A, fine, fine), p), product(transposed(P), product(A, P)));
  }
  EXPECT_EQ(spread.merged(18).numActiveRanks(), 1);
  EXPECT_EQ(spread.merged(1).numActiveRanks(), fine.comm().size());
}

TEST(Communication, TheIndependentSetIsIndependentAndMaximalAcrossRanks) {
  constexpr int n = 90;
  Dense graph = randomDefinite(n, 3, 0.06);
  for (int i = 0; i < n; ++i) {
    graph[i][i] = 0;
  }
  const Partition partition = unevenPartition(n);
  const GlobalId first = partition.first();
  const auto isCandidate = tabulate<bool>(
      "candidates", partition.numOwned(), KOKKOS_LAMBDA(int i) { return (first + i) % 7 != 0; });
  const auto isCoarse = zeros<bool>("isCoarse", partition.numOwned());
  addIndependentSet(StrengthGraph(distribute(graph, partition, partition)), isCandidate, isCoarse);
  std::vector<double> chosen(n, 0.0);
  std::copy_n(onHost(isCoarse).data(), partition.numOwned(), chosen.begin() + first);
  chosen = partition.comm().sum(chosen);
  for (int i = 0; i < n; ++i) {
    bool hasChosenNeighbour = false;
    for (int j = 0; j < n; ++j) {
      hasChosenNeighbour = hasChosenNeighbour || (graph[i][j] != 0 && chosen[j] > 0);
    }
    EXPECT_EQ(chosen[i] > 0, i % 7 != 0 && !hasChosenNeighbour) << "point " << i;
  }
}

TEST(Communication, AnErrorOnOneRankIsThrownOnAll) {
  Communicator comm(MPI_COMM_WORLD);
  expectError([&] { comm.raiseIfAny(comm.rank() == comm.size() - 1 ? "from the last" : ""); },
              {"from the last"});
}

TEST(Communication, CoarseLevelsMoveToOneRankAndTheCycleHasNoReduction) {
  const Summary summary = createPreconditioner(model("fe-22", 90))->getSummary();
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
  return MPI_Comm_c2f(Communicator(MPI_COMM_WORLD).raw());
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
