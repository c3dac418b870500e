#pragma once

#include <cfloat>

#include "setup/interpolation/Settings.hpp"
#include "setup/vectors/Samples.hpp"

namespace Loxos::Details {

constexpr int largestCaliber = 16;

/// For each row of a batch and each size, finds the subset of its candidates with the least functional,
/// from their Gram matrix. Subsets are visited depth first, and each step down is one step of an LDL^T
/// factorisation. A candidate that nearly depends on those already taken is passed over.
class SubsetSearch {
 public:
  static std::size_t scratchSize(int candidates, int caliber, const Samples& samples) {
    const std::size_t count = candidates;
    const std::size_t depths = caliber;
    return count * BatchSamples::sampleSize(samples) +
           batchSize * (count * (count + 3 * depths) + depths * (2 * depths + 1));
  }

  /// `ridge` is added to the diagonal of the Gram matrix: a price on large weights.
  SubsetSearch(const BatchSamples& fit, const PointLists& candidates, int caliber, const ByRow& ridge,
               double* scratch)
      : count_(candidates.longest),
        caliber_(caliber),
        gram_{scratch + startOf(count_, fit.sampleSize())},
        steps_(gram_.from(count_ * count_)),
        best_(steps_.from(3 * caliber * count_)) {
    for (int a = 0; a < count_; ++a) {
      double* sample = scratch + startOf(a, fit.sampleSize());
      norms(0).set(a, candidates.whereListed(a, fit.load(candidates[a], sample) + ridge, ByRow()));
      overlaps(0).set(a, fit.dot(sample, fit.target()));
      for (int b = 0; b < a && caliber > 1; ++b) {
        gram(b).set(a, fit.dot(sample, scratch + startOf(b, fit.sampleSize())));
      }
    }
    for (int size = 1; size <= caliber; ++size) {
      best(size).set(0, fit.targetNorm());
    }
    extendPath<0>(0, fit.targetNorm());
  }

  /// Of the best subset of exactly `size`; that of the empty set if there is none.
  double functional(int row, int size) const { return best(size).at(0, row); }
  /// The place of its k-th member among the candidates.
  int member(int row, int size, int k) const { return static_cast<int>(best(size).at(1 + k, row)); }
  double weight(int row, int size, int k) const { return best(size).at(1 + size + k, row); }

 private:
  /// Only entries right of the diagonal are set.
  LOXOS_INLINE ByRowArray gram(int a) const { return gram_.from(a * count_); }
  // With the first `depth` points of the path projected out: each candidate's norm, its product with the
  // target, and its product with the path's next point.
  LOXOS_INLINE ByRowArray norms(int depth) const { return steps_.from(3 * depth * count_); }
  LOXOS_INLINE ByRowArray overlaps(int depth) const { return norms(depth).from(count_); }
  LOXOS_INLINE ByRowArray couplings(int depth) const { return overlaps(depth).from(count_); }
  /// The functional, the members, then the weights.
  LOXOS_INLINE ByRowArray best(int size) const { return best_.from(size * size - 1); }

  /// Tries each candidate from `first` on as point `Depth` of the path, whose functional so far is given.
  template <int Depth>
  void extendPath(int first, const ByRow& functional) {
    for (int a = first; a < count_; ++a) {
      const ByRow norm = norms(Depth)[a];
      const ByRow least = dependentShare * dependentShare * norms(0)[a];
      const ByRow inverse = whereGreater(norm, least, ByRow::all(1) / norm, ByRow());
      const ByRow step = overlaps(Depth)[a] * inverse;
      const ByRow reached =
          whereGreater(norm, least, functional - step * overlaps(Depth)[a], ByRow::all(DBL_MAX));
      path_[Depth] = a;
      inverse.store(inversePivots_[Depth]);
      keepIfBest<Depth + 1>(reached, step);
      if constexpr (Depth + 1 < largestCaliber) {
        if (Depth + 1 < caliber_ && a + 1 < count_) {
          eliminate<Depth>(inverse, step);
          extendPath<Depth + 1>(a + 1, reached);
        }
      }
    }
  }

  template <int Depth>
  LOXOS_INLINE void eliminate(const ByRow& inverse, const ByRow& step) const {
    const int pivot = path_[Depth];
    for (int a = pivot + 1; a < count_; ++a) {
      ByRow coupling = gram(pivot)[a];
#pragma GCC unroll 2
      for (int earlier = 0; earlier < Depth; ++earlier) {
        coupling = coupling -
                   couplings(earlier)[pivot] * ByRow::load(inversePivots_[earlier]) * couplings(earlier)[a];
      }
      couplings(Depth).set(a, coupling);
      norms(Depth + 1).set(a, norms(Depth)[a] - inverse * coupling * coupling);
      overlaps(Depth + 1).set(a, overlaps(Depth)[a] - step * coupling);
    }
  }

  template <int Size>
  LOXOS_INLINE void keepIfBest(const ByRow& functional, const ByRow& lastWeight) const {
    const ByRowArray kept = best(Size);
    const ByRow toBeat = kept[0];
    const auto keep = [&](int k, const ByRow& value) {
      kept.set(k, whereGreater(toBeat, functional, value, kept[k]));
    };
    ByRow weights[Size];
#pragma GCC unroll 3
    for (int k = Size - 1; k >= 0; --k) {
      ByRow rest = overlaps(k)[path_[k]];
#pragma GCC unroll 2
      for (int later = k + 1; later < Size; ++later) {
        rest = rest - couplings(k)[path_[later]] * weights[later];
      }
      weights[k] = k + 1 == Size ? lastWeight : rest * ByRow::load(inversePivots_[k]);
      keep(1 + k, ByRow::all(path_[k]));
      keep(1 + Size + k, weights[k]);
    }
    keep(0, functional);
  }

  int count_;
  int caliber_;
  ByRowArray gram_;
  ByRowArray steps_;
  ByRowArray best_;
  int path_[largestCaliber];
  double inversePivots_[largestCaliber][batchSize];
};

}  // namespace Loxos::Details
