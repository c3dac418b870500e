#pragma once

#include "hierarchy/CoarseningType.hpp"

namespace Loxos::Details {

enum class RateEstimate { Largest, Mean };

struct CoarseningSettings {
  double targetRate = 0.75;  ///< delta: add coarse points while rho_f > delta
  int sweeps = 3;            ///< nu
  RateEstimate estimate = RateEstimate::Largest;
  int maxStages = 2;
  bool isAggressive = true;
  int leastRowsPerRank = 2000;
  CoarseningType type = CoarseningType::Auto;
  /// Not a parameter: whether the smoother is as good across the cuts between ranks and threads as within
  /// them.
  bool smootherBridgesCuts = true;
  /// Not a parameter: whether the setup is to be followed by no more than one.
  bool servesOneSolve = true;
};

/// The fixed choices of this step.
namespace CoarseningTuning {

/// Error below this share of the largest is no reason for a coarse point, however slow the relaxation.
constexpr double negligibleError = 1e-3;
/// A level that keeps more than this share of the points costs as much as the one above and gains nothing.
constexpr double stalledShare = 0.9;

/// With a compact stencil in a plane, each thread's coarse points form a lattice, and the seams between them
/// cost iterations. So no thread takes fewer lines of a square grid. With half as many they rise by a fifth.
constexpr int leastLinesOfALattice = 64;

/// Points compete within windows of so many rows, so that the front of decided points stays in cache.
constexpr int selectionWindow = 1 << 15;

/// Thinning pays only if the next level would be dear: if it has over this share of the rows, or if rows are
/// long, since in 3D they grow fast from level to level.
constexpr double dearShare = 1.0 / 3;

/// With more of the coarse points at cuts, or otherwise without a rival, too little is left of the lattice.
constexpr double mostUncontested = 0.1;

/// A row fits poorly if its functional is above this multiple of its squared residuals. That is ten times the
/// default tolerance, and a few rows in a hundred reach it on a good set of coarse points.
constexpr double poorMisfit = 30;
/// If more of the fine rows than this share fit poorly, they set the cycle's rate.
constexpr double mostPoorFits = 0.12;

/// Thinned coarse points form a lattice with a few faults. The rows there would set the cycle's rate, and are
/// known by a misfit of this multiple of the usual one.
constexpr double hopelessOverUsual = 7;

}  // namespace CoarseningTuning

}  // namespace Loxos::Details
