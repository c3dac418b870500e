#pragma once

#include "setup/interpolation/SubsetSearch.hpp"

namespace Loxos::Details {

/// The fit of one row, which takes candidates one by one, each time the one that lowers the functional most.
/// The candidates lie side by side in vector lanes. They are orthogonalised by modified Gram-Schmidt: very
/// smooth vectors differ so little between neighbours that their Gram matrix would hold only rounding errors.
template <class Lanes>
class GreedyFit {
 public:
  static std::size_t scratchSize(int mostCandidates, const SampleView& samples) {
    const int terms = samples.count + largestCaliber;
    return startOf(roundUp(mostCandidates, lanes), terms + largestCaliber + 2) + startOf(2, terms);
  }

  /// `ridge` is the price of a unit weight. It adds one term to the functional for each point taken, and so
  /// keeps the candidates independent.
  KOKKOS_INLINE_FUNCTION GreedyFit(const SampleView& samples, const BatchSamples<Lanes>& batch, int row,
                                   const PointLists<Lanes>& candidates, double ridge, Scratch<Lanes> scratch)
      : count_(candidates.sizes[row]),
        width_(roundUp(count_, lanes)),
        numVectors_(samples.count),
        ridge_(ridge),
        misfit_(scratch),
        pivot_(misfit_ + numVectors_ + largestCaliber),
        norms_(pivot_ + numVectors_ + largestCaliber),
        overlaps_(norms_ + width_),
        shares_(overlaps_ + width_),
        terms_(shares_ + startOf(largestCaliber, width_)),
        functional_(batch.targetNorm()[row]) {
    const Scratch<Lanes> rootWeights = pivot_;
    for (int k = 0; k < numVectors_; ++k) {
      misfit_[k] = batch.target(row, k);
      rootWeights[k] = batch.rootWeight(row, k);
    }
    for (int first = 0; first < width_; first += lanes) {
      const float* values[lanes];
      for (int l = 0; l < lanes; ++l) {
        values[l] =
            samples.vectors + startOf(candidates[smaller(first + l, count_ - 1)][row], samples.stride);
      }
      Group norm = Group::all(ridge_);
      Group overlap;
      for (int k = 0; k < numVectors_; ++k) {
        const Group term = rootWeights[k] * Group::of([&](int l) { return values[l][k]; });
        term.store(termsOf(k).at(first));
        norm += term * term;
        overlap += misfit_[k] * term;
      }
      norm.store(norms_.at(first));
      overlap.store(overlaps_.at(first));
    }
  }

  KOKKOS_INLINE_FUNCTION int size() const { return size_; }
  KOKKOS_INLINE_FUNCTION double functional() const { return functional_; }
  /// The place of the k-th point taken among the candidates.
  KOKKOS_INLINE_FUNCTION int member(int k) const { return members_[k]; }

  /// Takes the best candidate, if that brings the functional below `bar`.
  KOKKOS_INLINE_FUNCTION bool extend(double bar) {
    int best = -1;
    double gain = functional_ - bar;
    for (int a = 0; a < count_; ++a) {
      if (norms_[a] > 0 && overlaps_[a] * overlaps_[a] > gain * norms_[a]) {
        gain = overlaps_[a] * overlaps_[a] / norms_[a];
        best = a;
      }
    }
    if (best >= 0) {
      take(best);
    }
    return best >= 0;
  }

  /// One for each point taken.
  KOKKOS_INLINE_FUNCTION void weights(double* result) const {
    for (int k = size_ - 1; k >= 0; --k) {
      result[k] = steps_[k];
      for (int later = k + 1; later < size_; ++later) {
        result[k] -= shares_[startOf(k, width_) + members_[later]] * result[later];
      }
    }
  }

 private:
  static constexpr int lanes = Lanes::count;
  using Group = Pack<double, lanes>;

  LOXOS_LANE_FUNCTION Scratch<Lanes> termsOf(int k) const { return terms_ + startOf(k, width_); }

  KOKKOS_INLINE_FUNCTION void take(int best) {
    const int numTerms = numVectors_ + size_ + 1;
    for (int first = 0; first < width_; first += lanes) {
      Group().store(termsOf(numTerms - 1).at(first));
    }
    termsOf(numTerms - 1)[best] = std::sqrt(ridge_);
    misfit_[numTerms - 1] = 0;
    const double inverseNorm = 1 / norms_[best];
    const double step = steps_[size_] = overlaps_[best] * inverseNorm;
    functional_ = 0;
    for (int k = 0; k < numTerms; ++k) {
      pivot_[k] = termsOf(k)[best];
      misfit_[k] -= step * pivot_[k];
      functional_ += misfit_[k] * misfit_[k];
    }
    for (int first = 0; first < width_; first += lanes) {
      projectOutPivot(first, numTerms, inverseNorm);
    }
    members_[size_++] = best;
    for (int k = 0; k < size_; ++k) {
      norms_[members_[k]] = 0;
    }
  }

  LOXOS_LANE_FUNCTION void projectOutPivot(int first, int numTerms, double inverseNorm) const {
    Group share;
    for (int k = 0; k < numTerms; ++k) {
      share += pivot_[k] * Group::load(termsOf(k).at(first));
    }
    share = inverseNorm * share;
    share.store(shares_.at(startOf(size_, width_) + first));
    Group norm = Group::all(ridge_);
    Group overlap;
    for (int k = 0; k < numTerms; ++k) {
      const Group term = Group::load(termsOf(k).at(first)) - pivot_[k] * share;
      term.store(termsOf(k).at(first));
      norm += term * term;
      overlap += misfit_[k] * term;
    }
    norm.store(norms_.at(first));
    overlap.store(overlaps_.at(first));
  }

  int count_;
  int width_;
  int numVectors_;
  double ridge_;
  Scratch<Lanes> misfit_;    ///< by term
  Scratch<Lanes> pivot_;     ///< by term: those of the point being taken
  Scratch<Lanes> norms_;     ///< this and the next are by candidate, with the points taken projected out
  Scratch<Lanes> overlaps_;  ///< with the misfit
  Scratch<Lanes>
      shares_;  ///< by point taken and candidate: how much of the one was projected out of the other
  Scratch<Lanes> terms_;  ///< by term and candidate
  double functional_;
  int size_ = 0;
  int members_[largestCaliber];
  double steps_[largestCaliber];
};

/// Writes the weights of one row of a batch, by out.add(point, weight), and returns its misfit.
LOXOS_TAKES_HOST_LAMBDAS
template <class Lanes, class Writer>
KOKKOS_INLINE_FUNCTION float writeGreedyFit(const SampleView& samples, const BatchSamples<Lanes>& batch,
                                            int row, PointLists<Lanes> candidates,
                                            const InterpolationSettings& settings, Scratch<Lanes> scratch,
                                            Writer& out) {
  candidates.sizes[row] = smaller(candidates.sizes[row], settings.candidates);
  const double roughness =
      larger(batch.roughness()[row], floatRounding * floatRounding * batch.targetNorm()[row]);
  GreedyFit<Lanes> fit(samples, batch, row, candidates, settings.ridge * roughness, scratch);
  while (fit.size() < settings.caliber &&
         fit.functional() > (fit.size() > 0 ? settings.tolerance * roughness : 0.0) &&
         fit.extend((fit.size() > 0 ? settings.furtherPointRatio : 1.0) * fit.functional())) {
  }
  double weights[largestCaliber];
  fit.weights(weights);
  for (int k = 0; k < fit.size(); ++k) {
    out.add(candidates[fit.member(k)][row], weights[k]);
  }
  return roughness > 0 ? static_cast<float>(fit.functional() / roughness) : 0.0F;
}

}  // namespace Loxos::Details
