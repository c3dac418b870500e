#include "distributed/MpiNetwork.hpp"
#include "distributed/Parts.hpp"
#include "setup/coarsening/IndependentSet.hpp"
#include "support/CoreFixtures.hpp"
#include "support/DenseReference.hpp"

namespace Loxos::Testing {
namespace {

/// Uneven, and with nothing on rank 1 of three.
Partition unevenPartition(int size) {
  const auto comm = std::make_shared<Communicator>(networkOf(MPI_COMM_WORLD));
  const int last = comm->size() - 1;
  const int first = last == 0 ? size : size / 3;
  return {comm, comm->rank() == 0 ? first : (comm->rank() == last ? size - first : 0)};
}

Matrix distribute(const Dense& dense, const Partition& rows, const Partition& columns) {
  const Dense owned(dense.begin() + rows.first(), dense.begin() + rows.first() + rows.numOwned());
  const auto ids = tabulate<GlobalId>("ids", static_cast<int>(columns.size()), [=](int j) { return j; });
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
  const Partition partition(std::make_shared<Communicator>(networkOf(MPI_COMM_WORLD)), 4);
  const int rank = partition.comm().rank();
  const Halo halo(partition, rank == 0 ? std::vector<GlobalId>() : std::vector<GlobalId>{3, 1});
  const auto values = tabulate<double>("values", 2 * halo.size(), [=](int k) { return k; });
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
  for (const Partition& coarse : {spread, spread.onOneRank()}) {
    const Matrix p = distribute(P, fine, coarse);
    const Matrix r = transpose(p, Content::Values);
    expectOwnedRows(r, transposed(P));
    expectOwnedRows(galerkinProduct(r, distribute(A, fine, fine), p), product(transposed(P), product(A, P)));
  }
  EXPECT_EQ(spread.onOneRank().numActiveRanks(), 1);
}

TEST(Communication, TheIndependentSetIsIndependentAndMaximalAcrossRanks) {
  constexpr int n = 90;
  Dense graph = randomDefinite(n, 3, 0.06);
  for (int i = 0; i < n; ++i) {
    graph[i][i] = 0;
  }
  const Partition partition = unevenPartition(n);
  const GlobalId first = partition.first();
  const auto isCandidate =
      tabulate<bool>("candidates", partition.numOwned(), [=](int i) { return (first + i) % 7 != 0; });
  const auto isCoarse = zeros<bool>("isCoarse", partition.numOwned());
  addIndependentSet(Chunks(partition.numOwned()), StrengthGraph(distribute(graph, partition, partition), 2),
                    isCandidate, isCoarse);
  std::vector<double> chosen(n, 0.0);
  std::copy_n(isCoarse.data(), partition.numOwned(), chosen.begin() + first);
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
  Communicator comm(networkOf(MPI_COMM_WORLD));
  expectError([&] { comm.raiseIfAny(comm.rank() == comm.size() - 1 ? "from the last" : ""); },
              {"from the last"});
  EXPECT_THROW(comm.failIfAny(comm.rank() == 0 ? "from the first" : ""), InternalError);
}

TEST(Communication, ComponentsAreFoundAcrossRanksAndInAnyOrder) {
  constexpr int n = 60;
  Dense graph(n, std::vector<double>(n, 0.0));
  for (int i = 0; i < n; ++i) {
    graph[i][i] = 1;
  }
  // Three interleaved chains that jump back and forth, one pair, and four isolated rows.
  const auto placeOf = [](int k) { return 6 + k * 7 % 54; };
  for (int k = 0; k + 3 < 54; ++k) {
    graph[placeOf(k)][placeOf(k + 3)] = graph[placeOf(k + 3)][placeOf(k)] = -0.1;
  }
  graph[1][4] = graph[4][1] = -0.1;
  const Partition partition = unevenPartition(n);
  const Parts parts = connectedComponents(distribute(graph, partition, partition));
  const PartSums sizes(parts, 1);
  sizes.take([](int, double* sum) { *sum += 1; });
  for (int i = 0; i < partition.numOwned(); ++i) {
    const GlobalId id = partition.first() + i;
    EXPECT_EQ(parts.partOf(i) < 0 ? 0 : *sizes.ofPart(parts.partOf(i)),
              id >= 6 ? 18 : (id == 1 || id == 4 ? 2 : 0))
        << id;
  }
}

}  // namespace
}  // namespace Loxos::Testing
