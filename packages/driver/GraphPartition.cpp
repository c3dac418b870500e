#include "driver/GraphPartition.hpp"

#include <algorithm>
#include <array>
#include <climits>

#include "driver/Scotch.hpp"
#include "support/Communicator.hpp"
#include "support/Stage.hpp"

namespace Loxos::Tools {
namespace {

/// With a smaller share of the entries between ranks, no partition would be felt.
constexpr double negligibleCut = 0.005;

/// The file's order has straighter cuts and fewer neighbours, so a partition must bring them down to this
/// share.
constexpr double clearlyLessCut = 0.7;

using Edge = std::array<int, 2>;

double entriesBetweenRanks(const CrsMatrix& A) {
  double count = 0;
  for (int i = 0; i < localSize(*A.getRowMap()); ++i) {
    for (const auto& entry : rowOf(A, i)) {
      count += A.getRowMap()->isNodeGlobalElement(static_cast<GlobalOrdinal>(entry.first)) ? 0 : 1;
    }
  }
  return count;
}

std::vector<Edge> edgesBetweenNodes(const CrsMatrix& A, int rowsInNode) {
  const Map& map = *A.getRowMap();
  const auto nodeOf = [&](long long id) { return static_cast<int>((id - map.getIndexBase()) / rowsInNode); };
  std::vector<Edge> edges;
  for (int i = 0; i < localSize(map); ++i) {
    const int from = nodeOf(map.getGlobalElement(i));
    for (const auto& entry : rowOf(A, i)) {
      if (nodeOf(entry.first) != from) {
        edges.push_back({from, nodeOf(entry.first)});
      }
    }
  }
  return edges;
}

/// With each edge once in both directions.
Graph symmetricGraph(int numNodes, const std::vector<Edge>& edges) {
  std::vector<std::vector<int>> neighbours(numNodes);
  for (const auto& [from, to] : edges) {
    neighbours[from].push_back(to);
    neighbours[to].push_back(from);
  }
  Graph graph;
  for (std::vector<int>& list : neighbours) {
    std::sort(list.begin(), list.end());
    graph.ends.insert(graph.ends.end(), list.begin(), std::unique(list.begin(), list.end()));
    graph.offsets.push_back(static_cast<int>(graph.ends.size()));
  }
  return graph;
}

/// The ids that go to this rank, from rank 0's list of each node's rank.
std::vector<GlobalOrdinal> scatterIds(Communicator& comm, const std::vector<int>& parts, const Map& map,
                                      int rowsInNode) {
  std::vector<std::vector<GlobalOrdinal>> ids(comm.size());
  for (std::size_t row = 0; row < parts.size() * rowsInNode; ++row) {
    ids[parts[row / rowsInNode]].push_back(map.getIndexBase() + static_cast<GlobalOrdinal>(row));
  }
  return scatterFromFirstRank(comm, std::move(ids));
}

}  // namespace

Teuchos::RCP<CrsMatrix> partitionedAsGraph(const Teuchos::RCP<CrsMatrix>& A, int rowsInNode) {
  const auto map = A->getRowMap();
  const auto numRows = static_cast<long long>(map->getGlobalNumElements());
  const auto numEntries = static_cast<double>(A->getGlobalNumEntries());
  Communicator comm(networkOf(rawCommunicator(*map->getComm())));
  if (comm.size() == 1 || numRows % rowsInNode != 0 || numRows < comm.size() ||
      std::max<double>(numEntries, static_cast<double>(numRows)) > INT_MAX / 2.0) {
    return A;
  }
  const Stage stage("partitioning");
  const double cut = comm.sum(entriesBetweenRanks(*A));
  if (cut < negligibleCut * numEntries) {
    return A;
  }

  const std::vector<Edge> edges = gatherOnFirstRank(comm, edgesBetweenNodes(*A, rowsInNode));
  const std::vector<int> parts =
      comm.rank() == 0
          ? partsByScotch(symmetricGraph(static_cast<int>(numRows / rowsInNode), edges), comm.size())
          : std::vector<int>();
  const auto isCut = [&](const Edge& edge) { return parts[edge[0]] != parts[edge[1]]; };
  const bool gains = !parts.empty() && static_cast<double>(std::count_if(edges.begin(), edges.end(), isCut)) <
                                           clearlyLessCut * cut;
  if (comm.max(gains ? 1 : 0) == 0) {
    return A;
  }

  const std::vector<GlobalOrdinal> ids = scatterIds(comm, parts, *map, rowsInNode);
  const auto dealt = Teuchos::rcp(
      new const Map(numRows, ids.data(), static_cast<int>(ids.size()), map->getIndexBase(), map->getComm()));
  auto moved = Teuchos::rcp(new CrsMatrix(dealt, 0));
  moved->doImport(*A, Tpetra::Import<int, GlobalOrdinal, Map::node_type>(map, dealt), Tpetra::INSERT);
  moved->fillComplete();
  return moved;
}

Teuchos::RCP<MultiVector> movedTo(const Teuchos::RCP<const Map>& map,
                                  const Teuchos::RCP<MultiVector>& vectors) {
  if (vectors.is_null() || vectors->getMap() == map) {
    return vectors;
  }
  auto moved = Teuchos::rcp(new MultiVector(map, vectors->getNumVectors()));
  moved->doImport(*vectors, Tpetra::Import<int, GlobalOrdinal, Map::node_type>(vectors->getMap(), map),
                  Tpetra::INSERT);
  return moved;
}

}  // namespace Loxos::Tools
