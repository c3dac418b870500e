#pragma once

namespace Loxos::Details {

enum class Search { Pruned, Exhaustive, Greedy };
enum class Penalty { Ratio, Power };

struct InterpolationSettings {
  int caliber = 3;  ///< c
  int depth = 2;    ///< d_LS
  Search search = Search::Pruned;
  int candidates = 5;
  Penalty penalty = Penalty::Ratio;
  double penaltyExponent = 1.5;  ///< gamma: LS'' < LS'^(gamma added)
  double secondPointRatio = 0.7;
  double furtherPointRatio = 0.4;
  double tolerance = 3;
  double ridge = 0.5;
  /// Not a parameter: the power of a level's entries over the finest's, if above one, that raises the
  /// tolerance.
  double toleranceGrowth = 0;
};

/// The fixed choices of this step.
namespace InterpolationTuning {

/// Even the exhaustive search keeps only so many of the nearest candidates: its cost grows with their power.
constexpr int mostExhaustiveCandidates = 128;
/// A row fits poorly if its functional is above this multiple of its squared residuals. That is ten times the
/// default tolerance, and a few rows in a hundred reach it on a good set of coarse points.
constexpr double poorMisfit = 30;
/// If more of the fine rows than this share fit poorly, they set the cycle's rate.
constexpr double mostPoorFits = 0.12;

}  // namespace InterpolationTuning

}  // namespace Loxos::Details
