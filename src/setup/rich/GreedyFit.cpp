#include "setup/rich/GreedyFit.hpp"

namespace Loxos::Details {

GreedyFit::Scratch::Scratch(const Chunks& chunks, const FitData& data)
    : capacity_(roundUp(StrengthTuning::mostWalkedPoints + longestRow(data.reach.graph) + 1,
                        ForwardSelection::lanes)),
      sets_(chunks, data.reach.numPoints, capacity_),
      lists_(chunks, startOf(2, capacity_)),
      numbers_(chunks, ForwardSelection::scratchSize(data.view(), capacity_, largestCaliber)) {}

GreedyFit::GreedyFit(const FitData& data, const Scratch& scratch, int chunk, int caliber)
    : data_(data),
      met_(scratch.sets_.of(chunk)),
      walk_(scratch.lists_.of(chunk)),
      selection_(data.view(), scratch.capacity_, caliber, walk_ + scratch.capacity_,
                 scratch.numbers_.of(chunk)) {}

double GreedyFit::misfitAlone(const FitData& data, int i) {
  DoublePack squares;
  for (int k = 0; k < data.vectors.stride(); k += packSize) {
    const DoublePack target =
        DoublePack::load(data.vectors.row(i) + k) - DoublePack::load(data.residuals.row(i) + k);
    squares += target * target;
  }
  const double nearNullTarget = data.nearNull(i) - data.nearNullResidual(i);
  return (squares.sum() + data.nearNullWeight(i) * nearNullTarget * nearNullTarget) / data.roughness(i);
}

int GreedyFit::findCandidates(int i, CoarsePoints coarse) {
  const OverlappedRows& graph = data_.reach.graph;
  PointSet met = met_;
  met.insert(i);
  for (int step = 1, next = 0; step < data_.reach.depth; ++step) {
    for (const int end = met.size(); next < end && met.size() < StrengthTuning::mostWalkedPoints; ++next) {
      const RowView row = graph.row(met[next]);
      for (int k = 0; k < row.size; ++k) {
        met.insert(row.columns[k]);
      }
    }
  }
  // The last step meets the most points, so it lists only the coarse ones.
  int* walk = walk_;
  std::ptrdiff_t count = 0;
  for (int next = 0; next < met.size() && count < StrengthTuning::mostWalkedPoints; ++next) {
    const RowView row = graph.row(met[next]);
    for (int k = 0; k < row.size; ++k) {
      walk[count] = row.columns[k];
      count += static_cast<int>(coarse.holds(row.columns[k]));
    }
  }
  met.clear();
  int* candidates = selection_.candidates();
  for (std::ptrdiff_t k = 0; k < count; ++k) {
    candidates[met.insert(walk[k])] = walk[k];
  }
  const int numCandidates = met.size();
  met.clear();
  for (int k = 0; k < numCandidates; ++k) {
    prefetch(&data_.squaredNorms(candidates[k]));
    for (int first = 0; first < data_.vectors.count; first += packSize) {
      prefetch(data_.vectors.row(candidates[k]) + first);
    }
  }
  return numCandidates;
}

double GreedyFit::fit(int i, CoarsePoints coarse, double goal) {
  return selection_.fit(i, findCandidates(i, coarse), goal);
}

}  // namespace Loxos::Details
