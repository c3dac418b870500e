#include "setup/rich/GreedyFit.hpp"

namespace Loxos::Details {

GreedyFit::Scratch::Scratch(const Chunks& chunks, const FitData& data)
    : capacity_(roundUp(StrengthTuning::mostWalkedPoints + longestRow(data.reach.graph) + 1, lanes)),
      sets_(chunks, data.reach.numPoints, capacity_),
      lists_(chunks, startOf(2, capacity_)),
      numbers_(chunks, startOf(largestCaliber + 3, capacity_) + data.vectors.stride()) {}

GreedyFit::GreedyFit(const FitData& data, const Scratch& scratch, int chunk, int caliber)
    : data_(data),
      caliber_(caliber),
      length_(roundUp(data.vectors.count, lanes)),
      met_(scratch.sets_.of(chunk)),
      walk_(scratch.lists_.of(chunk)),
      candidates_(walk_ + scratch.capacity_),
      pivot_(scratch.numbers_.of(chunk)),
      nearNulls_(pivot_ + data.vectors.stride()),
      norms_(nearNulls_ + scratch.capacity_),
      overlaps_(norms_ + scratch.capacity_),
      factor_(overlaps_ + scratch.capacity_) {}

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

void GreedyFit::findCandidates(int i, CoarsePoints coarse) {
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
  for (std::ptrdiff_t k = 0; k < count; ++k) {
    candidates_[met.insert(walk[k])] = walk[k];
  }
  numCandidates_ = met.size();
  met.clear();
  for (int k = 0; k < numCandidates_; ++k) {
    prefetch(&data_.squaredNorms(candidates_[k]));
    for (int first = 0; first < length_; first += packSize) {
      prefetch(data_.vectors.row(candidates_[k]) + first);
    }
  }
  width_ = roundUp(numCandidates_, lanes);
  std::fill(candidates_ + numCandidates_, candidates_ + width_, i);
}

LOXOS_INLINE GreedyFit::Lanes GreedyFit::productsWithPivot(int first, double nearNullTerm) const {
  const float* rows[lanes];
  for (int l = 0; l < lanes; ++l) {
    rows[l] = data_.vectors.row(candidates_[first + l]);
  }
  Lanes sums[lanes];
  for (int k = 0; k < length_; k += lanes) {
    const Lanes pivot = Lanes::load(pivot_ + k);
    LOXOS_UNROLL(8)
    for (int l = 0; l < lanes; ++l) {
      sums[l] += pivot * Lanes::load(rows[l] + k);
    }
  }
  return Lanes::sumsOf(sums) + nearNullTerm * Lanes::load(nearNulls_ + first);
}

LOXOS_INLINE int GreedyFit::bestCandidate(double leastNorm) const {
  const Lanes least = Lanes::all(leastNorm);
  Lanes places = Lanes::of([](int l) { return l; });
  Lanes bestPlaces = Lanes::all(-1);
  Lanes bestGains;
  for (int first = 0; first < width_; first += lanes, places += Lanes::all(lanes)) {
    const Lanes norm = Lanes::load(norms_ + first);
    const Lanes overlap = Lanes::load(overlaps_ + first);
    const Lanes gain = whereGreater(norm, least, overlap * overlap / max(norm, least), Lanes());
    bestPlaces = whereGreater(gain, bestGains, places, bestPlaces);
    bestGains = max(gain, bestGains);
  }
  double most = 0;
  for (int l = 0; l < lanes; ++l) {
    most = max(most, bestGains[l]);
  }
  bestPlaces = whereGreater(Lanes::all(most), bestGains, Lanes::all(-1), bestPlaces);
  int best = -1;
  for (int l = 0; l < lanes; ++l) {
    best = max(best, static_cast<int>(bestPlaces[l]));
  }
  return best;
}

LOXOS_INLINE void GreedyFit::take(int best, double nearNullWeight) {
  const float* values = data_.vectors.row(candidates_[best]);
  for (int k = 0; k < length_; k += lanes) {
    Lanes::load(values + k).store(pivot_ + k);
  }
  const double pivot = std::sqrt(norms_[best]);
  const double inverse = 1 / pivot;
  const double step = steps_[size_] = overlaps_[best] * inverse;
  for (int first = 0; first < width_; first += lanes) {
    Lanes earlier;
    for (int k = 0; k < size_; ++k) {
      earlier += factorColumn(k)[best] * Lanes::load(factorColumn(k) + first);
    }
    const Lanes shares = inverse * (productsWithPivot(first, nearNullWeight * nearNulls_[best]) - earlier);
    shares.store(factorColumn(size_) + first);
    (Lanes::load(norms_ + first) - shares * shares).store(norms_ + first);
    (Lanes::load(overlaps_ + first) - step * shares).store(overlaps_ + first);
  }
  factorColumn(size_)[best] = pivot;
  norms_[best] = 0;
  taken_[size_++] = best;
}

double GreedyFit::fit(int i, CoarsePoints coarse, double goal) {
  const double roughness = data_.roughness(i);
  const double ridge = roughness;
  const double nearNullWeight = data_.nearNullWeight(i);
  const double nearNullTarget = data_.nearNull(i) - data_.nearNullResidual(i);
  findCandidates(i, coarse);
  Lanes squares;
  for (int k = 0; k < length_; k += lanes) {
    const Lanes target = Lanes::load(data_.vectors.row(i) + k) - Lanes::load(data_.residuals.row(i) + k);
    target.store(pivot_ + k);
    squares += target * target;
  }
  for (int first = 0; first < width_; first += lanes) {
    const Lanes nearNulls = Lanes::of([&](int l) { return data_.nearNull(candidates_[first + l]); });
    nearNulls.store(nearNulls_ + first);
    productsWithPivot(first, nearNullWeight * nearNullTarget).store(overlaps_ + first);
    const Lanes norms = Lanes::of([&](int l) { return data_.squaredNorms(candidates_[first + l]); });
    whereGreater(Lanes::all(numCandidates_ - first), Lanes::of([](int l) { return l; }),
                 norms + nearNullWeight * nearNulls * nearNulls + Lanes::all(ridge), Lanes())
        .store(norms_ + first);
  }
  double functional = squares.sum() + nearNullWeight * nearNullTarget * nearNullTarget;
  for (size_ = 0; size_ < caliber_ && functional > goal * roughness;) {
    // The ridge keeps every norm above itself, but for rounding.
    const int best = bestCandidate(ridge / 2);
    if (best < 0) {
      break;
    }
    take(best, nearNullWeight);
    functional -= steps_[size_ - 1] * steps_[size_ - 1];
  }
  return functional / roughness;
}

std::array<double, largestCaliber> GreedyFit::weights() const {
  std::array<double, largestCaliber> weights = steps_;
  for (int k = size_ - 1; k >= 0; --k) {
    for (int later = k + 1; later < size_; ++later) {
      weights[k] -= factorColumn(k)[taken_[later]] * weights[later];
    }
    weights[k] /= factorColumn(k)[taken_[k]];
  }
  return weights;
}

}  // namespace Loxos::Details
