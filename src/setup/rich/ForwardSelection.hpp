#pragma once

#include "setup/interpolation/SubsetSearch.hpp"

namespace Loxos::Details {

/// What a kernel sees of FitData, which describes these.
struct FitView {
  const float* vectors;
  const float* residuals;
  int count;   ///< of the vectors
  int stride;  ///< of both blocks
  const double* squaredNorms;
  const double* roughness;
  const double* nearNull;
  const double* nearNullResidual;
  const double* nearNullWeight;
};

/// Fits one row at a time, on the host or in a portable kernel. It takes the candidates one by one, each time
/// that which lowers the functional most, by a Cholesky factorisation of their Gram matrix.
class ForwardSelection {
 public:
  static constexpr int lanes = 8;  ///< candidates that are worked on together

  /// For lists of up to `capacity` candidates, which is a multiple of the lanes.
  static std::size_t scratchSize(const FitView& data, int capacity, int caliber) {
    return startOf(caliber + 3, capacity) + data.stride;
  }

  KOKKOS_INLINE_FUNCTION ForwardSelection(const FitView& data, int capacity, int caliber, int* candidates,
                                          double* scratch)
      : data_(data),
        caliber_(caliber),
        length_(roundUp(data.count, lanes)),
        candidates_(candidates),
        pivot_(scratch),
        nearNulls_(pivot_ + data.stride),
        norms_(nearNulls_ + capacity),
        overlaps_(norms_ + capacity),
        factor_(overlaps_ + capacity) {}

  /// The caller lists the candidates here before each fit.
  LOXOS_LANE_FUNCTION int* candidates() const { return candidates_; }

  /// Takes points until the misfit is at most `goal` or it has the caliber, and returns the misfit.
  LOXOS_LANE_FUNCTION double fit(int i, int numCandidates, double goal) {
    const double roughness = data_.roughness[i];
    const double ridge = roughness;
    const double nearNullWeight = data_.nearNullWeight[i];
    const double nearNullTarget = data_.nearNull[i] - data_.nearNullResidual[i];
    width_ = roundUp(numCandidates, lanes);
    for (int k = numCandidates; k < width_; ++k) {
      candidates_[k] = i;
    }
    Lanes squares;
    for (int k = 0; k < length_; k += lanes) {
      const Lanes target =
          lanesAt(vectorsAt(i) + k) - lanesAt(data_.residuals + startOf(i, data_.stride) + k);
      target.store(pivot_ + k);
      squares += target * target;
    }
    for (int first = 0; first < width_; first += lanes) {
      const Lanes nearNulls = Lanes::of([&](int l) { return data_.nearNull[candidates_[first + l]]; });
      nearNulls.store(nearNulls_ + first);
      productsWithPivot(first, nearNullWeight * nearNullTarget).store(overlaps_ + first);
      const Lanes norms = Lanes::of([&](int l) { return data_.squaredNorms[candidates_[first + l]]; });
      whereGreater(Lanes::all(numCandidates - first), Lanes::of([](int l) { return l; }),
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

  /// Writes the result of the last fit by out.add(point, weight), in the order in which the points were
  /// taken.
  LOXOS_TAKES_HOST_LAMBDAS
  template <class Writer>
  LOXOS_LANE_FUNCTION void write(Writer& out) const {
    double weights[largestCaliber];
    for (int k = size_ - 1; k >= 0; --k) {
      weights[k] = steps_[k];
      for (int later = k + 1; later < size_; ++later) {
        weights[k] -= factorColumn(k)[taken_[later]] * weights[later];
      }
      weights[k] /= factorColumn(k)[taken_[k]];
    }
    for (int k = 0; k < size_; ++k) {
      out.add(candidates_[taken_[k]], weights[k]);
    }
  }

 private:
  using Lanes = Pack<double, lanes>;

  LOXOS_LANE_FUNCTION const float* vectorsAt(int point) const {
    return data_.vectors + startOf(point, data_.stride);
  }
  LOXOS_LANE_FUNCTION double* factorColumn(int k) const { return factor_ + startOf(k, width_); }

  /// A GPU's thread reads four numbers at once if it knows that they are aligned.
  LOXOS_LANE_FUNCTION static Lanes lanesAt(const float* values) {
    return Lanes::load(static_cast<const float*>(__builtin_assume_aligned(values, 4 * sizeof(float))));
  }

  /// The inner products of `pivot_` and its weighted near-null vector with the candidates from `first` on.
  LOXOS_LANE_FUNCTION Lanes productsWithPivot(int first, double nearNullTerm) const {
    const float* rows[lanes];
    for (int l = 0; l < lanes; ++l) {
      rows[l] = vectorsAt(candidates_[first + l]);
    }
    Lanes sums[lanes];
    for (int k = 0; k < length_; k += lanes) {
      const Lanes pivot = Lanes::load(pivot_ + k);
      LOXOS_UNROLL(8)
      for (int l = 0; l < lanes; ++l) {
        sums[l] += pivot * lanesAt(rows[l] + k);
      }
    }
    return Lanes::sumsOf(sums) + nearNullTerm * Lanes::load(nearNulls_ + first);
  }

  LOXOS_LANE_FUNCTION int bestCandidate(double leastNorm) const {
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

  LOXOS_LANE_FUNCTION void take(int best, double nearNullWeight) {
    const float* values = vectorsAt(candidates_[best]);
    for (int k = 0; k < length_; k += lanes) {
      lanesAt(values + k).store(pivot_ + k);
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

  FitView data_;
  int caliber_;
  int length_;  ///< of the vectors at a point, in whole lanes
  int* candidates_;
  double* pivot_;
  double* nearNulls_;  ///< by candidate
  double* norms_;      ///< this and the next are by candidate, with the points taken projected out
  double* overlaps_;   ///< with the target
  double* factor_;
  int width_ = 0;  ///< the number of candidates, in whole lanes
  int size_ = 0;
  int taken_[largestCaliber] = {};
  double steps_[largestCaliber] = {};
};

}  // namespace Loxos::Details
