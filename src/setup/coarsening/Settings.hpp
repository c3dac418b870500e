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
  /// Not a parameter: true if the smoother is as good across the interfaces between ranks and threads as
  /// within them.
  bool smootherBridgesInterfaces = true;
  /// Not a parameter: true if no more than one solve is expected after the setup.
  bool servesOneSolve = true;
};

/// The fixed choices of this step.
namespace CoarseningTuning {

/// Error below this share of the largest is no reason for a coarse point, however slow the relaxation.
constexpr double negligibleError = 1e-3;
/// A level that keeps more than this share of the points costs as much as the one above and gains nothing.
constexpr double stalledShare = 0.9;

/// With a compact stencil in a plane, each thread's coarse points form a regular grid, and the interfaces
/// between those cost iterations. So no thread takes fewer lines of a square mesh than this. With half as
/// many, the iterations rise by a fifth.
constexpr int leastLinesOfSubdomain = 64;

/// Points compete within windows of so many rows, so that the front of decided points stays in cache.
constexpr int selectionWindow = 1 << 15;

/// Aggressive coarsening pays only if the next level would be costly: if it has over this share of the rows,
/// or if rows are long, since in 3D they grow fast from level to level.
constexpr double costlyShare = 1.0 / 3;

/// Aggressive coarsening keeps every coarse point that lies at a subdomain interface or has no coarse point
/// nearby. If over this share do, it is left out.
constexpr double mostUncontested = 0.1;

/// A row fits poorly if its functional is above this multiple of its squared residuals. That is ten times the
/// default tolerance, and a few rows in a hundred reach it on a good set of coarse points.
constexpr double poorMisfit = 30;
/// If more of the fine rows than this share fit poorly, they set the cycle's rate.
constexpr double mostPoorFits = 0.12;

/// Aggressive coarsening leaves a few gaps in the coarse grid, whose rows would set the cycle's rate. A row
/// with this multiple of the usual misfit therefore becomes coarse.
constexpr double promotionOverUsual = 7;

}  // namespace CoarseningTuning

}  // namespace Loxos::Details
