#include "benchmark/NestedDissection.hpp"

#include <metis.h>

#include <numeric>
#include <utility>

namespace Loxos::Tools {
namespace {

struct Adjacency {
  std::vector<idx_t> starts;
  std::vector<idx_t> neighbours;
};

/// An entry above the diagonal and its mirror image give the same edge twice.
void removeRepeatedEdges(Adjacency& graph) {
  const auto size = static_cast<idx_t>(graph.starts.size() - 1);
  std::vector<idx_t> lastSeenFrom(size, -1);
  idx_t kept = 0;
  for (idx_t i = 0; i < size; ++i) {
    for (idx_t k = std::exchange(graph.starts[i], kept); k < graph.starts[i + 1]; ++k) {
      if (std::exchange(lastSeenFrom[graph.neighbours[k]], i) != i) {
        graph.neighbours[kept++] = graph.neighbours[k];
      }
    }
  }
  graph.starts.back() = kept;
}

/// The graph of A + A^T without its diagonal, counted from 0.
Adjacency symmetricGraph(int size, const std::vector<int>& rows, const std::vector<int>& columns) {
  const auto forEachEdge = [&](const auto& visit) {
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (rows[k] != columns[k]) {
        visit(rows[k] - 1, columns[k] - 1);
        visit(columns[k] - 1, rows[k] - 1);
      }
    }
  };
  Adjacency graph{std::vector<idx_t>(size + 1), {}};
  forEachEdge([&](int from, int) { ++graph.starts[from + 1]; });
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  graph.neighbours.resize(graph.starts.back());
  std::vector<idx_t> next = graph.starts;
  forEachEdge([&](int from, int to) { graph.neighbours[next[from]++] = to; });
  removeRepeatedEdges(graph);
  return graph;
}

}  // namespace

std::vector<int> nestedDissection(Communicator& comm, int size, const std::vector<int>& rows,
                                  const std::vector<int>& columns) {
  const std::vector<int> allRows = gatherOnFirstRank(comm, rows);
  const std::vector<int> allColumns = gatherOnFirstRank(comm, columns);
  std::vector<int> places;
  onFirstRank(comm, [&] {
    Adjacency graph = symmetricGraph(size, allRows, allColumns);
    idx_t vertices = size;
    std::vector<idx_t> order(size);
    std::vector<idx_t> inverse(size);
    if (METIS_NodeND(&vertices, graph.starts.data(), graph.neighbours.data(), nullptr, nullptr, order.data(),
                     inverse.data()) != METIS_OK) {
      throw Error("METIS could not order the matrix.");
    }
    for (const idx_t place : inverse) {
      places.push_back(static_cast<int>(place) + 1);
    }
  });
  return places;
}

}  // namespace Loxos::Tools
