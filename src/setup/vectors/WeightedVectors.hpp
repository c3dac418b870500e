#pragma once

#include <cmath>
#include <optional>

#include "base/VectorBlock.hpp"
#include "setup/vectors/Batch.hpp"
#include "setup/vectors/BlockKernels.hpp"

namespace Loxos::Details {

/// What a kernel sees of WeightedVectors.
struct SampleView {
  const float* vectors;
  const float* residuals;
  const SparseRows* A;  ///< null if the residuals are stored, as they always are on a device
  const double* rootWeights;
  int count;
  int stride;
  double nearNullWeightLimit;
};

/// What the least-squares functional of row i is made of:
///   LS(p) = sum_k w_k (v_i - (Av)_i - sum_j p_j v_j)^2, over the test vectors v = v^(k).
struct WeightedVectors {
  VectorBlock vectors;        ///< owned and ghost rows
  VectorBlock residuals;      ///< Av on owned rows, or empty
  Array<double> rootWeights;  ///< sqrt(w_k), padded like a row
  /// If positive, the first vector is the near-null vector: each row weights it by how much smoother than the
  /// others it is there, up to this many times their total. Interpolation is then all but exact for it
  /// where it is a true near-null vector, and is not misled by it elsewhere.
  double nearNullWeightLimit = 0;
  Kernels kernels = Kernels::Host;  ///< those that compute distances and fits from them
  SparseRows A{};                   ///< it gives the residuals if they are not stored

  struct DeviceCopy {
    DeviceArray<float> vectors;
    DeviceArray<float> residuals;
    DeviceArray<double> rootWeights;
  };
  mutable std::optional<DeviceCopy> copy{};

  SampleView onHost() const {
    return {vectors.data.data(), residuals.data.data(), residuals.count > 0 ? nullptr : &A,
            rootWeights.data(),  vectors.count,         vectors.stride(),
            nearNullWeightLimit};
  }
  /// The first call copies them, so they must not change after it.
  SampleView onDevice() const {
    if (!copy) {
      copy = DeviceCopy{DeviceArray(vectors.data), DeviceArray(residuals.data), DeviceArray(rootWeights)};
    }
    return {copy->vectors.data(), copy->residuals.data(), nullptr, copy->rootWeights.data(), vectors.count,
            vectors.stride(),     nearNullWeightLimit};
  }
};

/// The weighted samples of a batch of rows. Products are summed in double, because the functional is a
/// small difference of them.
template <class Lanes>
class BatchSamples {
 public:
  using Real = ByRow<Lanes>;
  using Sample = Scratch<Lanes>;

  /// The room for one point of each row, which load() fills.
  LOXOS_LANE_FUNCTION static int sampleSize(const SampleView& samples) {
    return Lanes::count * samples.stride;
  }
  /// For the weights, the target, and on the host the residuals.
  LOXOS_LANE_FUNCTION static int scratchSize(const SampleView& samples) {
    return (Lanes::count > 1 ? 3 : 2) * sampleSize(samples);
  }

  KOKKOS_INLINE_FUNCTION BatchSamples(const SampleView& samples, const int* rows, Scratch<Lanes> scratch)
      : vectors_(samples.vectors),
        stride_(samples.stride),
        weights_(scratch),
        target_(scratch + sampleSize()) {
    const RowsOfBlock own = rowsOf(vectors_, rows);
    const RowsOfBlock residuals = residualsOf(samples, rows, scratch + 2 * sampleSize());
    const double* w = samples.rootWeights;
    const Part firstLane = Part::of([](int l) { return l == 0; });
    const Part otherLanes = Part::of([](int l) { return l != 0; });
    const auto sumOfSquares = [&](const RowsOfBlock& block) {
      return sumOverVectors([&](int row, int k) {
        const Part weight =
            k == 0 && samples.nearNullWeightLimit > 0 ? otherLanes * Part::load(w) : Part::load(w + k);
        const Part weighted = weight * Part::load(block.row[row] + k);
        return weighted * weighted;
      });
    };
    roughness_ = sumOfSquares(residuals);
    double firstWeight[Lanes::count];
    (samples.nearNullWeightLimit > 0 ? nearNullWeight(samples, own, residuals, sumOfSquares(own))
                                     : Real::all(w[0]))
        .store(firstWeight);
    targetNorm_ = sumOverVectors([&](int row, int k) {
      const Part weight =
          k == 0 ? otherLanes * Part::load(w) + firstWeight[row] * firstLane : Part::load(w + k);
      const Part target = weight * (Part::load(own.row[row] + k) - Part::load(residuals.row[row] + k));
      weight.store(placeOf(weights_, row, k));
      target.store(placeOf(target_, row, k));
      return target * target;
    });
  }

  LOXOS_LANE_FUNCTION int sampleSize() const { return Lanes::count * stride_; }
  LOXOS_LANE_FUNCTION Sample target() const { return target_; }
  // Figures of vector k in one row of the batch.
  LOXOS_LANE_FUNCTION double rootWeight(int row, int k) const { return entryOf(weights_, row, k); }
  LOXOS_LANE_FUNCTION double target(int row, int k) const { return entryOf(target_, row, k); }
  /// The functional of the empty set.
  LOXOS_LANE_FUNCTION const Real& targetNorm() const { return targetNorm_; }
  /// sum_k w_k (Av)_i^2
  LOXOS_LANE_FUNCTION const Real& roughness() const { return roughness_; }
  /// Below this the functional is rounding error.
  LOXOS_LANE_FUNCTION Real exactFit() const { return 1e-14 * targetNorm_; }

  LOXOS_LANE_FUNCTION Real dot(Sample a, Sample b) const {
    return sumOverVectors(
        [&](int row, int k) { return Part::load(placeOf(a, row, k)) * Part::load(placeOf(b, row, k)); });
  }

  /// Stores the weighted vectors at one point for each row, and returns their squared norm.
  LOXOS_LANE_FUNCTION Real load(const int* points, Sample sample) const {
    return sumOverVectors([&](int row, int k) {
      const Part weighted =
          Part::load(placeOf(weights_, row, k)) * Part::load(vectors_ + startOf(points[row], stride_) + k);
      weighted.store(placeOf(sample, row, k));
      return weighted * weighted;
    });
  }

  /// The algebraic distance 1 / mu_ij to one point j for each row: the functional of the best fit from j
  /// alone. `sample` is scratch.
  LOXOS_LANE_FUNCTION Real distanceTo(const int* points, Sample sample) const {
    const Real norm = load(points, sample);
    const Real overlap = dot(sample, target_);
    return whereGreater(norm, Real(), max(targetNorm_ - overlap * overlap / norm, Real()), targetNorm_);
  }

 private:
  /// Some consecutive vectors at one point.
  using Part = Pack<double, Lanes::count>;

  /// Of the part that begins with vector k.
  LOXOS_LANE_FUNCTION static double* placeOf(Sample sample, int row, int k) {
    return sample.at(startOf(k + row, Lanes::count));
  }
  LOXOS_LANE_FUNCTION static double entryOf(Sample sample, int row, int k) {
    return placeOf(sample, row, k - k % Lanes::count)[k % Lanes::count];
  }

  struct RowsOfBlock {
    const float* row[Lanes::count];
  };

  LOXOS_LANE_FUNCTION RowsOfBlock rowsOf(const float* block, const int* rows) const {
    RowsOfBlock found{};
    for (int row = 0; row < Lanes::count; ++row) {
      found.row[row] = block + startOf(rows[row], stride_);
    }
    return found;
  }

  LOXOS_LANE_FUNCTION RowsOfBlock residualsOf(const SampleView& samples, const int* rows,
                                              [[maybe_unused]] Scratch<Lanes> scratch) const {
#if !defined(__CUDA_ARCH__) && !defined(__HIP_DEVICE_COMPILE__)  // the matrix is on the host
    if constexpr (Lanes::count > 1) {
      if (samples.A != nullptr) {
        RowsOfBlock computed{};
        for (int row = 0; row < Lanes::count; ++row) {
          float* residual = reinterpret_cast<float*>(scratch.data) + startOf(row, stride_);
          for (int k = 0; k < stride_; k += packSize) {
            rowTimes(samples.A->row(rows[row]), vectors_ + k, stride_).store(residual + k);
          }
          computed.row[row] = residual;
        }
        return computed;
      }
    }
#endif
    return rowsOf(samples.residuals, rows);
  }

  /// For each row, the sum of term(row, k) over all parts and lanes.
  template <class Term>
  LOXOS_LANE_FUNCTION Real sumOverVectors(const Term& term) const {
    Part sums[Lanes::count];
    const auto addPack = [&](int k) {
      LOXOS_UNROLL(8)
      for (int row = 0; row < Lanes::count; ++row) {
        sums[row] = k == 0 ? term(row, k) : sums[row] + term(row, k);
        for (int part = Lanes::count; part < packSize; part += Lanes::count) {
          sums[row] += term(row, k + part);
        }
      }
    };
    addPack(0);
    for (int k = packSize; k < stride_; k += packSize) {
      addPack(k);
    }
    return Part::sumsOf(sums);
  }

  /// `size` is sum_k w_k v_i^2 without the near-null vector.
  KOKKOS_INLINE_FUNCTION Real nearNullWeight(const SampleView& samples, const RowsOfBlock& own,
                                             const RowsOfBlock& residuals, const Real& size) const {
    const Real v = Real::of([&](int row) { return own.row[row][0]; });
    const Real r = Real::of([&](int row) { return residuals.row[row][0]; });
    const Real misfit = static_cast<double>(samples.count) * r * r * size +
                        1 / samples.nearNullWeightLimit * v * v * roughness_;
    const Real squared = whereGreater(misfit, Real(), roughness_ * size / misfit, Real());
    return whereGreater(roughness_, Real(), Real::of([&](int row) { return std::sqrt(squared[row]); }),
                        Real::all(samples.rootWeights[0]));
  }

  const float* vectors_;
  int stride_;
  Sample weights_;
  Sample target_;
  Real targetNorm_;
  Real roughness_;
};

}  // namespace Loxos::Details
