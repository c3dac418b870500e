#include <metis.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdlib>
#include <mutex>

#include <numeric>
#include "cycle/coarsest/LibraryLock.hpp"

#include "base/Stage.hpp"
#include "cycle/coarsest/Dissection.hpp"
#include "distributed/Graphs.hpp"
#include "hierarchy/SetupFailure.hpp"

namespace Loxos::Details {
namespace {

/// METIS reseeds the C library's random numbers, and resets two handlers of signals without their flags. This
/// restores the program's own, and lets in one thread at a time.
class ProcessStateGuard {
 public:
  ProcessStateGuard() {
    sigaction(SIGABRT, nullptr, &onAbort_);
    sigaction(SIGTERM, nullptr, &onTermination_);
  }
  ~ProcessStateGuard() {
    sigaction(SIGABRT, &onAbort_, nullptr);
    sigaction(SIGTERM, &onTermination_, nullptr);
    setstate(programsRandomState_);
  }
  ProcessStateGuard(const ProcessStateGuard&) = delete;
  ProcessStateGuard& operator=(const ProcessStateGuard&) = delete;

 private:
  std::lock_guard<std::mutex> lock_{libraryLock()};
  alignas(int) std::array<char, 128> randomState_{};
  char* programsRandomState_ = initstate(1, randomState_.data(), randomState_.size());
  struct sigaction onAbort_ {};
  struct sigaction onTermination_ {};
};

struct Adjacency {
  std::vector<idx_t> starts;
  std::vector<idx_t> neighbours;
};

Adjacency withBothTriangles(const SparseRows& lower) {
  const auto forEachEdge = [&](const auto& visit) {
    for (int i = 0; i < lower.numRows(); ++i) {
      const RowView row = lower.row(i);
      for (int k = 0; k < row.size; ++k) {
        visit(i, row.columns[k]);
        visit(row.columns[k], i);
      }
    }
  };
  Adjacency graph{std::vector<idx_t>(lower.numRows() + 1), std::vector<idx_t>(2 * lower.columns.size() + 1)};
  forEachEdge([&](int from, int /*to*/) { ++graph.starts[from + 1]; });
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  std::vector<idx_t> next = graph.starts;
  forEachEdge([&](int from, int to) { graph.neighbours[next[from]++] = to; });
  return graph;
}

/// Leaves `places` empty if it fails, and returns why.
const char* dissect(Adjacency graph, std::vector<int>& places) {
  // PETSc may bring a METIS with wider indices, which then sets more options than there are.
  std::array<idx_t, std::size_t{2} * METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  if (options[METIS_NOPTIONS - 1] == 0 || options[METIS_NOPTIONS] != 0) {
    return "the program has loaded a METIS with other indices than the one for which Loxos was compiled";
  }
  options[METIS_OPTION_NITER] = 1;  // further passes of refinement take a quarter longer, and save no fill
  options[METIS_OPTION_PFACTOR] = 200;  // rows of twenty times the mean length come last
  auto size = static_cast<idx_t>(graph.starts.size() - 1);
  std::vector<idx_t> order(size);
  std::vector<idx_t> inverse(size);
  const ProcessStateGuard guard;
  if (METIS_NodeND(&size, graph.starts.data(), graph.neighbours.data(), nullptr, options.data(), order.data(),
                   inverse.data()) != METIS_OK) {
    return "the ordering by METIS ran out of memory";
  }
  places.resize(size);
  std::transform(inverse.begin(), inverse.end(), places.begin(),
                 [](idx_t place) { return static_cast<int>(place) + 1; });
  return "";
}

}  // namespace

std::vector<int> dissectByMetis(const Matrix& A) {
  const Stage stage("ordering");
  Adjacency graph = withBothTriangles(lowerTriangleOnFirstRank(A));
  std::vector<int> places;
  const std::string fault =
      A.comm().firstMessage(A.comm().rank() == 0 ? dissect(std::move(graph), places) : "");
  if (!fault.empty()) {
    throw SetupFailure(fault);
  }
  return places;
}

}  // namespace Loxos::Details
