#pragma once

#include <cfloat>

#include "setup/interpolation/Settings.hpp"
#include "setup/vectors/WeightedVectors.hpp"

namespace Loxos::Details {

constexpr int largestCaliber = 16;

/// For each row of a batch and each size, finds the subset of its candidates with the least functional,
/// from their Gram matrix. Subsets are visited depth first, and each step down is one step of an LDL^T
/// factorisation. A candidate that nearly depends on those already taken is passed over.
template <class Lanes, int MostCaliber = largestCaliber>
class SubsetSearch {
 public:
  using Real = ByRow<Lanes>;
  using Reals = ByRowArray<Lanes>;

  static std::size_t scratchSize(int candidates, int caliber, const SampleView& samples) {
    const std::size_t count = candidates;
    const std::size_t depths = caliber;
    return count * BatchSamples<Lanes>::sampleSize(samples) +
           Lanes::count * (count * (count + 3 * depths) + depths * (2 * depths + 1));
  }

  /// `ridge` is added to the diagonal of the Gram matrix: a price on large weights.
  KOKKOS_INLINE_FUNCTION SubsetSearch(const BatchSamples<Lanes>& fit, const PointLists<Lanes>& candidates,
                                      int caliber, const Real& ridge, Scratch<Lanes> scratch)
      : count_(candidates.longest),
        caliber_(caliber),
        gram_{scratch + startOf(count_, fit.sampleSize())},
        steps_(gram_.from(count_ * count_)),
        best_(steps_.from(3 * caliber * count_)) {
    for (int a = 0; a < count_; ++a) {
      const Scratch<Lanes> sample = scratch + startOf(a, fit.sampleSize());
      norms(0).set(a, candidates.whereListed(a, fit.load(candidates[a], sample) + ridge, Real()));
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
  LOXOS_LANE_FUNCTION double functional(int row, int size) const { return best(size).at(0, row); }
  /// The place of its k-th member among the candidates.
  LOXOS_LANE_FUNCTION int member(int row, int size, int k) const {
    return static_cast<int>(best(size).at(1 + k, row));
  }
  LOXOS_LANE_FUNCTION double weight(int row, int size, int k) const {
    return best(size).at(1 + size + k, row);
  }

 private:
  /// Only entries right of the diagonal are set.
  LOXOS_LANE_FUNCTION Reals gram(int a) const { return gram_.from(a * count_); }
  // With the first `depth` points of the path projected out: each candidate's norm, its product with the
  // target, and its product with the path's next point.
  LOXOS_LANE_FUNCTION Reals norms(int depth) const { return steps_.from(3 * depth * count_); }
  LOXOS_LANE_FUNCTION Reals overlaps(int depth) const { return norms(depth).from(count_); }
  LOXOS_LANE_FUNCTION Reals couplings(int depth) const { return overlaps(depth).from(count_); }
  /// The functional, the members, then the weights.
  LOXOS_LANE_FUNCTION Reals best(int size) const { return best_.from(size * size - 1); }

  /// Tries each candidate from `first` on as point `Depth` of the path, whose functional so far is given.
  template <int Depth>
  KOKKOS_INLINE_FUNCTION void extendPath(int first, const Real& functional) {
    for (int a = first; a < count_; ++a) {
      const Real norm = norms(Depth)[a];
      const Real least = dependentShare * dependentShare * norms(0)[a];
      const Real inverse = whereGreater(norm, least, Real::all(1) / norm, Real());
      const Real step = overlaps(Depth)[a] * inverse;
      const Real reached =
          whereGreater(norm, least, functional - step * overlaps(Depth)[a], Real::all(DBL_MAX));
      path_[Depth] = a;
      inverse.store(inversePivots_[Depth]);
      keepIfBest<Depth + 1>(reached, step);
      if constexpr (Depth + 1 < MostCaliber) {
        if (Depth + 1 < caliber_ && a + 1 < count_) {
          eliminate<Depth>(inverse, step);
          extendPath<Depth + 1>(a + 1, reached);
        }
      }
    }
  }

  template <int Depth>
  LOXOS_LANE_FUNCTION void eliminate(const Real& inverse, const Real& step) const {
    const int pivot = path_[Depth];
    for (int a = pivot + 1; a < count_; ++a) {
      Real coupling = gram(pivot)[a];
      LOXOS_UNROLL(2)
      for (int earlier = 0; earlier < Depth; ++earlier) {
        coupling = coupling -
                   couplings(earlier)[pivot] * Real::load(inversePivots_[earlier]) * couplings(earlier)[a];
      }
      couplings(Depth).set(a, coupling);
      norms(Depth + 1).set(a, norms(Depth)[a] - inverse * coupling * coupling);
      overlaps(Depth + 1).set(a, overlaps(Depth)[a] - step * coupling);
    }
  }

  template <int Size>
  LOXOS_LANE_FUNCTION void keepIfBest(const Real& functional, const Real& lastWeight) const {
    const Reals kept = best(Size);
    const Real toBeat = kept[0];
    const auto keep = [&](int k, const Real& value) {
      kept.set(k, whereGreater(toBeat, functional, value, kept[k]));
    };
    Real weights[Size];
    LOXOS_UNROLL(3)
    for (int k = Size - 1; k >= 0; --k) {
      Real rest = overlaps(k)[path_[k]];
      LOXOS_UNROLL(2)
      for (int later = k + 1; later < Size; ++later) {
        rest = rest - couplings(k)[path_[later]] * weights[later];
      }
      weights[k] = k + 1 == Size ? lastWeight : rest * Real::load(inversePivots_[k]);
      keep(1 + k, Real::all(path_[k]));
      keep(1 + Size + k, weights[k]);
    }
    keep(0, functional);
  }

  int count_;
  int caliber_;
  Reals gram_;
  Reals steps_;
  Reals best_;
  int path_[MostCaliber];
  double inversePivots_[MostCaliber][Lanes::count];
};

}  // namespace Loxos::Details
