#pragma once

namespace Loxos::Details {

enum class Search { Pruned, Exhaustive };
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
};

/// The fixed choices of this step.
namespace InterpolationTuning {

/// Even the exhaustive search keeps only so many of the nearest candidates: its cost grows with their power.
constexpr int mostExhaustiveCandidates = 128;

}  // namespace InterpolationTuning

}  // namespace Loxos::Details
