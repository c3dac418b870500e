#pragma once

namespace Loxos::Details {

enum class Reuse { Auto, None, Interpolation };

struct ReuseSettings {
  Reuse kept = Reuse::Auto;
  double slowdown = 0;

  /// True if even the first setup prepares for the next.
  bool isAskedFor() const { return kept == Reuse::Interpolation; }
  /// True if it is left to the solver's estimates of cost when to start afresh.
  bool isAutomatic() const { return kept == Reuse::Auto && slowdown == 0; }
};

/// The fixed choices of this step.
namespace ReuseTuning {

/// Reuse promises at most twice the iterations of a full setup, and each prediction may be off by a seventh.
constexpr double predictedSlowdown = 1.5;
/// The scaling is kept while it changes no more unevenly. The kept masses are then off by at most this.
constexpr double widestScaleSpread = 4;

}  // namespace ReuseTuning

}  // namespace Loxos::Details
