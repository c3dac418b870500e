#include "setup/Sweeps.hpp"

#include <algorithm>
#include <cmath>

namespace Loxos::Details {
namespace {

/// From 0 for an M-matrix, whose rows' magnitudes sum to at most 2 on average, to 1 where positive couplings
/// cancel negative ones. Only then does the direction of smooth error hide in small differences.
double cancellationIn(const Matrix& A) {
  constexpr double clear = 0.2;
  const SparseRows rows = A.rows;
  const double total = A.comm().sum(sumOver<double>(
      "Loxos::Vectors::rowNorms", rows.numRows(), KOKKOS_LAMBDA(int i) {
        double norm = 0;
        for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          norm += std::fabs(rows.values(k));
        }
        return norm;
      }));
  return std::clamp((total / static_cast<double>(A.rowPartition.size()) - 2) / clear, 0.0, 1.0);
}

/// The anchor is rough only along the boundary, so its roughness falls as the domain widens. A wider domain
/// has smoother error, and it takes smoother vectors to represent that.
double widthFactor(double anchorRoughness) {
  constexpr double nominalRoughness = 0.014;  // that of a grid some hundred points across
  return std::clamp(std::cbrt(nominalRoughness / anchorRoughness), 0.8, 2.0);
}

}  // namespace

int testVectorSweeps(const Levels& levels, std::size_t l, const TestVectorSettings& settings) {
  if (!settings.adaptsSweeps) {
    return nominalSweeps(l, settings);
  }
  const AnchorQuality& anchor = levels.front().anchor;
  const double withoutCancellation = anchor.isGuess ? 1.0 : 0.5;  // a guess is mended by relaxation alone
  constexpr double coarseExponent = 0.4;                          // injected vectors start out smooth
  const double withCancellation = std::pow(widthFactor(anchor.roughness), l == 0 ? 1 : coarseExponent);
  const double factor =
      withoutCancellation + cancellationIn(levels[l].A) * (withCancellation - withoutCancellation);
  return static_cast<int>(std::lround(factor * nominalSweeps(l, settings)));
}

}  // namespace Loxos::Details
