#include "setup/coarsening/IndependentSet.hpp"

#include <cmath>

#include "setup/coarsening/GreedySelection.hpp"

namespace Loxos::Details {
namespace {

/// Positive, distinct and scattered, so that chains of chunks waiting for each other are short.
inline int chunkPriority(int rank, int chunk) {
  constexpr unsigned oddMultiplier = 0x278dde6dU;
  constexpr unsigned mask = (1U << 30U) - 1;
  return 1 + static_cast<int>((static_cast<unsigned>(rank * Chunks::most + chunk) * oddMultiplier) & mask);
}

}  // namespace

void addIndependentSet(const Chunks& chunks, const StrengthGraph& graph, const Array<bool>& isCandidate,
                       const Array<bool>& isCoarse) {
  Communicator& comm = graph.dependencies.comm();
  const int numRows = graph.dependencies.numRows();
  const int rank = comm.rank();
  const auto state = uninitialized<int>("Loxos::Coarsen::state", numRows);
  forEach("Loxos::Coarsen::enterCandidates", chunks.count(), [=](int chunk) {
    for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
      state(i) = isCandidate(i) ? chunkPriority(rank, chunk) : pointRejected;
    }
  });
  const auto hasUndecided = [&] {
    return findFirst("Loxos::Coarsen::findUndecided", numRows, [&](int i) { return state(i) > 0; }) >= 0;
  };
  // A round needs only the neighbours. A reduction over P ranks takes as long as log2(P) rounds, so that is
  // how often the ranks check whether all are done.
  const int roundsPerCheck = max(1, std::ilogb(comm.size()));
  bool isBusy = true;
  do {
    for (int round = 0; round < roundsPerCheck; ++round) {
      const StrengthSide dependencies{graph.dependencies.rows, graph.dependencies.columns.withGhosts(state)};
      const bool sharesHalo = &graph.dependants.columns.ghosts() == &graph.dependencies.columns.ghosts();
      const StrengthSide dependants{graph.dependants.rows, sharesHalo
                                                               ? dependencies.frozenState
                                                               : graph.dependants.columns.withGhosts(state)};
      if (isBusy) {
        selectGreedily(chunks, dependencies, dependants, state);
        isBusy = hasUndecided();
      }
    }
  } while (comm.any(isBusy));
  forEach("Loxos::Coarsen::addChosen", numRows,
          [=](int i) { isCoarse(i) = isCoarse(i) || state(i) == pointChosen; });
}

}  // namespace Loxos::Details
