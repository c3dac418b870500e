#pragma once

namespace Loxos::Details {

enum class RateEstimate { Largest, Mean };

struct CoarseningSettings {
  double targetRate = 0.75;  ///< delta: add coarse points while rho_f > delta
  int sweeps = 3;            ///< nu
  RateEstimate estimate = RateEstimate::Largest;
  int maxStages = 2;
  int leastRowsPerRank = 1000;
  /// Not a parameter: whether the smoother is as good across the cuts between ranks and threads as within
  /// them.
  bool smootherBridgesCuts = true;
  /// Not a parameter: if positive, a row whose functional stays above this multiple of its squared residuals
  /// becomes coarse.
  double largestMisfit = 0;
};

/// The fixed choices of this step.
namespace CoarseningTuning {

/// With no coarse points, a first sweep that leaves this much shows that further ones would add nothing.
constexpr double stagnantSweep = 0.99;
/// Error below this share of the largest is no reason for a coarse point, however slow the relaxation.
constexpr double leastCandidateError = 1e-3;
/// A level that keeps more than this share of the points costs as much as the one above and gains nothing.
constexpr double stalledShare = 0.9;
/// Each round takes the worst of every cluster of rows that fit badly. Few clusters outlast so many.
constexpr int promotionRounds = 4;
/// Points compete within windows of so many rows, so that the front of decided points stays in cache.
constexpr int selectionWindow = 1 << 15;

}  // namespace CoarseningTuning

}  // namespace Loxos::Details
