#pragma once

namespace Loxos::Details {

struct StrengthSettings {
  int couplings = 4;
  int depth = 1;            ///< d
  double threshold = 0.15;  ///< theta: strong if mu_ij > theta max_k mu_ik

  bool isSampled = true;

  /// Not a parameter. Positive couplings cross the strong direction, so they count for only this share of
  /// their size.
  float positiveShare = 0.01F;
};

/// The fixed choices of this step.
namespace StrengthTuning {

/// A coupling of this share of the last one kept ties with it. Rounding must not pick among equals.
constexpr float nearTie = 0.6F;
/// Ties allowed for each coupling kept: an isotropic stencil in 3D has 12 equal couplings.
constexpr int tiesPerCoupling = 3;
/// A coupling below this share of the row's largest says nothing about smooth error.
constexpr float negligibleShare = 0.1F;
/// A row is dense above this multiple of the mean number of entries. No stencil is that uneven.
constexpr double denseOverMean = 15;
/// A walk through the graph ends at this number of points, or dense levels would take cubic time.
constexpr int mostWalkedPoints = 512;

/// If algebraic distance vetoes no more than this share of a sample's couplings, it agrees with the matrix.
/// Boundaries and the randomness of the vectors account for as much.
constexpr double negligibleVetoes = 0.03;

}  // namespace StrengthTuning

}  // namespace Loxos::Details
