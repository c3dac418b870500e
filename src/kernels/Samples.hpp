#pragma once

#include <cmath>

#include "kernels/VectorBlock.hpp"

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

/// The weighted samples of one row. Products are summed in double, because the functional is a small
/// difference of them.
class RowSamples {
 public:
  static int scratchSize(const Samples& samples) { return 2 * samples.vectors.stride(); }

  KOKKOS_INLINE_FUNCTION RowSamples(const Samples& samples, int i, double* scratch)
      : vectors_(samples.vectors.data.data()),
        packs_(samples.vectors.packs),
        weights_(scratch),
        target_(scratch + stride()) {
    const float* v = samples.vectors.row(i);
    const float* r = samples.residuals.row(i);
    const double* w = samples.rootWeights.data();
    const DoublePack firstLane = DoublePack::of([](int l) { return l == 0; });
    const DoublePack otherLanes = DoublePack::of([](int l) { return l != 0; });
    DoublePack sizes;
    DoublePack roughnesses;
    for (int k = 0; k < stride(); k += packSize) {
      const DoublePack weight =
          k == 0 && samples.anchorLimit > 0 ? otherLanes * DoublePack::load(w) : DoublePack::load(w + k);
      const DoublePack value = weight * DoublePack::load(v + k);
      const DoublePack residual = weight * DoublePack::load(r + k);
      sizes += value * value;
      roughnesses += residual * residual;
    }
    const double size = sizes.sum();
    const double roughness = roughnesses.sum();
    roughness_ = roughness;
    double firstWeight = w[0];
    if (samples.anchorLimit > 0 && roughness > 0) {
      const double misfit = static_cast<double>(r[0]) * r[0] * samples.vectors.count * size +
                            static_cast<double>(v[0]) * v[0] * roughness / samples.anchorLimit;
      firstWeight = misfit > 0 ? std::sqrt(roughness * size / misfit) : 0.0;
    }
    for (int k = 0; k < stride(); k += packSize) {
      const DoublePack weight =
          k == 0 ? otherLanes * DoublePack::load(w) + firstWeight * firstLane : DoublePack::load(w + k);
      weight.store(weights_ + k);
      (weight * (DoublePack::load(v + k) - DoublePack::load(r + k))).store(target_ + k);
    }
    targetNorm_ = dot(target_, target_);
  }

  KOKKOS_INLINE_FUNCTION int stride() const { return packs_ * packSize; }
  KOKKOS_INLINE_FUNCTION const double* target() const { return target_; }
  /// The functional of the empty set.
  KOKKOS_INLINE_FUNCTION double targetNorm() const { return targetNorm_; }
  /// sum_k w_k (Av)_i^2
  KOKKOS_INLINE_FUNCTION double roughness() const { return roughness_; }
  /// Below this the functional is rounding error.
  KOKKOS_INLINE_FUNCTION double exactFit() const { return 1e-14 * targetNorm_; }

  KOKKOS_INLINE_FUNCTION double dot(const double* a, const double* b) const {
    DoublePack sum = DoublePack::load(a) * DoublePack::load(b);
    for (int k = packSize; k < stride(); k += packSize) {
      sum += DoublePack::load(a + k) * DoublePack::load(b + k);
    }
    return sum.sum();
  }

  KOKKOS_INLINE_FUNCTION void load(int j, double* weighted) const {
    for (int k = 0; k < stride(); k += packSize) {
      packOf(j, k).store(weighted + k);
    }
  }

  /// The algebraic distance 1 / mu_ij: the functional of the best fit from j alone.
  KOKKOS_INLINE_FUNCTION double distanceTo(int j) const {
    DoublePack norms;
    DoublePack overlaps;
    for (int k = 0; k < stride(); k += packSize) {
      const DoublePack weighted = packOf(j, k);
      norms += weighted * weighted;
      overlaps += weighted * DoublePack::load(target_ + k);
    }
    const double norm = norms.sum();
    const double overlap = overlaps.sum();
    return norm > 0 ? larger(targetNorm_ - overlap * overlap / norm, 0.0) : targetNorm_;
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION DoublePack packOf(int j, int first) const {
    return DoublePack::load(weights_ + first) * DoublePack::load(vectors_ + startOf(j, stride()) + first);
  }

  const float* vectors_;
  int packs_;
  double* weights_;
  double* target_;
  double targetNorm_ = 0;
  double roughness_ = 0;
};

}  // namespace Loxos::Details
