#pragma once

#include <cmath>

#include "base/VectorBlock.hpp"
#include "setup/vectors/Batch.hpp"

namespace Loxos::Details {

/// What the least-squares functional of row i is made of:
///   LS(p) = sum_k w_k (v_i - (Av)_i - sum_j p_j v_j)^2, over the test vectors v = v^(k).
struct Samples {
  VectorBlock vectors;        ///< owned and ghost rows
  VectorBlock residuals;      ///< Av on owned rows
  Array<double> rootWeights;  ///< sqrt(w_k), padded like a row
  /// If positive, the first vector is the anchor: each row weights it by how much smoother than the
  /// others it is there, up to this many times their total. Interpolation is then all but exact for it
  /// where it is a true near-null vector, and is not misled by it elsewhere.
  double anchorLimit = 0;
};

/// The weighted samples of a batch of rows. Products are summed in double, because the functional is a
/// small difference of them.
class BatchSamples {
 public:
  /// The room for one point of each row, which load() fills.
  static int sampleSize(const Samples& samples) { return batchSize * samples.vectors.stride(); }
  static int scratchSize(const Samples& samples) { return 2 * sampleSize(samples); }

  BatchSamples(const Samples& samples, const int* rows, double* scratch)
      : vectors_(samples.vectors.data.data()),
        stride_(samples.vectors.stride()),
        weights_(scratch),
        target_(scratch + sampleSize()) {
    const float* residuals = samples.residuals.data.data();
    const double* w = samples.rootWeights.data();
    const Part firstLane = Part::of([](int l) { return l == 0; });
    const Part otherLanes = Part::of([](int l) { return l != 0; });
    const auto sumOfSquares = [&](const float* block) {
      return sumOverVectors([&](int row, int k) {
        const Part weight =
            k == 0 && samples.anchorLimit > 0 ? otherLanes * Part::load(w) : Part::load(w + k);
        const Part weighted = weight * partOf(block, rows[row], k);
        return weighted * weighted;
      });
    };
    roughness_ = sumOfSquares(residuals);
    double firstWeight[batchSize];
    (samples.anchorLimit > 0 ? anchorWeight(samples, rows, sumOfSquares(vectors_)) : ByRow::all(w[0]))
        .store(firstWeight);
    targetNorm_ = sumOverVectors([&](int row, int k) {
      const Part weight =
          k == 0 ? otherLanes * Part::load(w) + firstWeight[row] * firstLane : Part::load(w + k);
      const Part target = weight * (partOf(vectors_, rows[row], k) - partOf(residuals, rows[row], k));
      weight.store(weights_ + placeOf(row, k));
      target.store(target_ + placeOf(row, k));
      return target * target;
    });
  }

  int sampleSize() const { return batchSize * stride_; }
  const double* target() const { return target_; }
  // Of vector k in one row.
  double rootWeight(int row, int k) const {
    return weights_[placeOf(row, k - k % batchSize) + k % batchSize];
  }
  double target(int row, int k) const { return target_[placeOf(row, k - k % batchSize) + k % batchSize]; }
  /// The functional of the empty set.
  const ByRow& targetNorm() const { return targetNorm_; }
  /// sum_k w_k (Av)_i^2
  const ByRow& roughness() const { return roughness_; }
  /// Below this the functional is rounding error.
  ByRow exactFit() const { return 1e-14 * targetNorm_; }

  LOXOS_INLINE ByRow dot(const double* a, const double* b) const {
    return sumOverVectors(
        [&](int row, int k) { return Part::load(a + placeOf(row, k)) * Part::load(b + placeOf(row, k)); });
  }

  /// Stores the weighted vectors at one point for each row, and returns their squared norm.
  LOXOS_INLINE ByRow load(const int* points, double* sample) const {
    return sumOverVectors([&](int row, int k) {
      const Part weighted = Part::load(weights_ + placeOf(row, k)) * partOf(vectors_, points[row], k);
      weighted.store(sample + placeOf(row, k));
      return weighted * weighted;
    });
  }

  /// The algebraic distance 1 / mu_ij to one point j for each row: the functional of the best fit from j
  /// alone. `sample` is scratch.
  LOXOS_INLINE ByRow distanceTo(const int* points, double* sample) const {
    const ByRow norm = load(points, sample);
    const ByRow overlap = dot(sample, target_);
    return whereGreater(norm, ByRow(), larger(targetNorm_ - overlap * overlap / norm, ByRow()), targetNorm_);
  }

 private:
  /// Some consecutive vectors at one point.
  using Part = Pack<double, batchSize>;

  LOXOS_INLINE static int placeOf(int row, int k) { return (k + row) * batchSize; }

  LOXOS_INLINE Part partOf(const float* block, int point, int k) const {
    return Part::load(block + startOf(point, stride_) + k);
  }

  /// For each row, the sum of term(row, k) over all parts and lanes.
  template <class Term>
  LOXOS_INLINE ByRow sumOverVectors(const Term& term) const {
    Part sums[batchSize];
    const auto addPack = [&](int k) {
#pragma GCC unroll 8
      for (int row = 0; row < batchSize; ++row) {
        sums[row] = k == 0 ? term(row, k) : sums[row] + term(row, k);
        sums[row] += term(row, k + batchSize);
      }
    };
    addPack(0);
    for (int k = packSize; k < stride_; k += packSize) {
      addPack(k);
    }
    return Part::sumsOf(sums);
  }

  /// `size` is sum_k w_k v_i^2 without the anchor.
  ByRow anchorWeight(const Samples& samples, const int* rows, const ByRow& size) const {
    const ByRow v = ByRow::of([&](int row) { return samples.vectors.row(rows[row])[0]; });
    const ByRow r = ByRow::of([&](int row) { return samples.residuals.row(rows[row])[0]; });
    const ByRow misfit = static_cast<double>(samples.vectors.count) * r * r * size +
                         1 / samples.anchorLimit * v * v * roughness_;
    const ByRow squared = whereGreater(misfit, ByRow(), roughness_ * size / misfit, ByRow());
    return whereGreater(roughness_, ByRow(), ByRow::of([&](int row) { return std::sqrt(squared[row]); }),
                        ByRow::all(samples.rootWeights(0)));
  }

  const float* vectors_;
  int stride_;
  double* weights_;
  double* target_;
  ByRow targetNorm_;
  ByRow roughness_;
};

}  // namespace Loxos::Details
