#pragma once

#include "setup/interpolation/SubsetSearch.hpp"

namespace Loxos::Details {

/// The fit of one row, which takes candidates one by one, each time the one that lowers the functional most.
/// The candidates lie side by side in vector lanes. They are orthogonalised by modified Gram-Schmidt: very
/// smooth vectors differ so little between neighbours that their Gram matrix would hold only rounding errors.
class GreedyFit {
 public:
  static std::size_t scratchSize(int mostCandidates, const Samples& samples) {
    const int terms = samples.vectors.count + largestCaliber;
    return startOf(roundUp(mostCandidates, lanes), terms + largestCaliber + 2) + startOf(2, terms);
  }

  /// `ridge` is the price of a unit weight. It adds one term to the functional for each point taken, and so
  /// keeps the candidates independent.
  GreedyFit(const Samples& samples, const BatchSamples& batch, int row, const PointLists& candidates,
            double ridge, double* scratch)
      : count_(candidates.sizes[row]),
        width_(roundUp(count_, lanes)),
        numVectors_(samples.vectors.count),
        ridge_(ridge),
        misfit_(scratch),
        pivot_(misfit_ + numVectors_ + largestCaliber),
        norms_(pivot_ + numVectors_ + largestCaliber),
        overlaps_(norms_ + width_),
        shares_(overlaps_ + width_),
        terms_(shares_ + startOf(largestCaliber, width_)),
        functional_(batch.targetNorm()[row]) {
    double* rootWeights = pivot_;
    for (int k = 0; k < numVectors_; ++k) {
      misfit_[k] = batch.target(row, k);
      rootWeights[k] = batch.rootWeight(row, k);
    }
    for (int first = 0; first < width_; first += lanes) {
      const float* values[lanes];
      for (int l = 0; l < lanes; ++l) {
        values[l] = samples.vectors.row(candidates[smaller(first + l, count_ - 1)][row]);
      }
      Lanes norm = Lanes::all(ridge_);
      Lanes overlap;
      for (int k = 0; k < numVectors_; ++k) {
        const Lanes term = rootWeights[k] * Lanes::of([&](int l) { return values[l][k]; });
        term.store(termsOf(k) + first);
        norm += term * term;
        overlap += misfit_[k] * term;
      }
      norm.store(norms_ + first);
      overlap.store(overlaps_ + first);
    }
  }

  int size() const { return size_; }
  double functional() const { return functional_; }
  /// The place of the k-th point taken among the candidates.
  int member(int k) const { return members_[k]; }

  /// Takes the best candidate, if that brings the functional below `bar`.
  bool extend(double bar) {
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
  void weights(double* result) const {
    for (int k = size_ - 1; k >= 0; --k) {
      result[k] = steps_[k];
      for (int later = k + 1; later < size_; ++later) {
        result[k] -= shares_[startOf(k, width_) + members_[later]] * result[later];
      }
    }
  }

 private:
  static constexpr int lanes = 8;
  using Lanes = Pack<double, lanes>;

  LOXOS_INLINE double* termsOf(int k) const { return terms_ + startOf(k, width_); }

  void take(int best) {
    const int numTerms = numVectors_ + size_ + 1;
    std::fill_n(termsOf(numTerms - 1), width_, 0.0);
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

  LOXOS_INLINE void projectOutPivot(int first, int numTerms, double inverseNorm) const {
    Lanes share;
    for (int k = 0; k < numTerms; ++k) {
      share += pivot_[k] * Lanes::load(termsOf(k) + first);
    }
    share = inverseNorm * share;
    share.store(shares_ + startOf(size_, width_) + first);
    Lanes norm = Lanes::all(ridge_);
    Lanes overlap;
    for (int k = 0; k < numTerms; ++k) {
      const Lanes term = Lanes::load(termsOf(k) + first) - pivot_[k] * share;
      term.store(termsOf(k) + first);
      norm += term * term;
      overlap += misfit_[k] * term;
    }
    norm.store(norms_ + first);
    overlap.store(overlaps_ + first);
  }

  int count_;
  int width_;
  int numVectors_;
  double ridge_;
  double* misfit_;    ///< by term
  double* pivot_;     ///< by term: those of the point being taken
  double* norms_;     ///< this and the next are by candidate, with the points taken projected out
  double* overlaps_;  ///< with the misfit
  double* shares_;    ///< by point taken and candidate: how much of the one was projected out of the other
  double* terms_;     ///< by term and candidate
  double functional_;
  int size_ = 0;
  int members_[largestCaliber];
  double steps_[largestCaliber];
};

}  // namespace Loxos::Details
