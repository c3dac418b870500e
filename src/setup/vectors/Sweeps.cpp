#include "setup/vectors/Sweeps.hpp"

#include <algorithm>
#include <cmath>

#include "setup/Sampling.hpp"

namespace Loxos::Details {
namespace {

/// From 0 for an M-matrix, whose rows' magnitudes sum to at most 2 on average, to 1 where positive couplings
/// cancel negative ones. Only then does the direction of smooth error hide in small differences.
double cancellationIn(double meanRowNorm) {
  return std::clamp((meanRowNorm - 2) / VectorTuning::clearCancellation, 0.0, 1.0);
}

/// The near-null vector is rough only along the boundary, so its roughness falls as the domain widens. A
/// wider domain has smoother error, and it takes smoother vectors to represent that.
double widthFactor(double nearNullRoughness) {
  return std::clamp(std::cbrt(VectorTuning::nominalRoughness / nearNullRoughness),
                    VectorTuning::leastWidthFactor, VectorTuning::greatestWidthFactor);
}

}  // namespace

bool showsCancellation(const Matrix& A) {
  const Array<int> sample = sampledRows(A.rowPartition);
  const int count = length(sample);
  const auto total = sumOver<double>("Loxos::Vectors::sampledNorms", count,
                                     [&](int k) { return normOf(A.rows.row(sample(k))); });
  const std::vector<double> sums = A.comm().sum(std::vector{total, 1.0 * count});
  return cancellationIn(sums[0] / max(sums[1], 1.0)) == 1;
}

RowNorms rowNormsOf(const Matrix& A) {
  const auto inverses = uninitialized<float>("Loxos::Vectors::inverseNorms", A.numRows());
  const auto total = sumOver<double>("Loxos::Vectors::rowNorms", A.numRows(), [&](int i) {
    const double norm = normOf(A.rows.row(i));
    inverses(i) = 1 / static_cast<float>(norm);
    return norm;
  });
  return {inverses, A.comm().sum(total) / static_cast<double>(A.rowPartition.size())};
}

int testVectorSweeps(const RowNorms& norms, std::size_t l, const NearNullQuality& nearNull,
                     const TestVectorSettings& settings) {
  if (!settings.adaptsSweeps) {
    return nominalSweeps(l, settings);
  }
  // A guessed near-null vector is mended by relaxation alone.
  const double withoutCancellation = nearNull.isGuess ? 1.0 : VectorTuning::sweepsWithoutCancellation;
  const double withCancellation =
      std::pow(widthFactor(nearNull.roughness), l == 0 ? 1 : VectorTuning::coarseWidthExponent);
  const double factor =
      withoutCancellation + cancellationIn(norms.mean) * (withCancellation - withoutCancellation);
  return static_cast<int>(std::lround(factor * nominalSweeps(l, settings)));
}

}  // namespace Loxos::Details
