#pragma once

namespace Loxos::Details {

enum class Reuse { None, TestVectors, CoarsePoints, Interpolation };

struct ReuseSettings {
  Reuse kept = Reuse::None;
  double slowdown = 0;

  bool keepsInterpolation() const { return kept != Reuse::None; }
};

/// The fixed choices of this step.
namespace ReuseTuning {

/// Reuse promises at most twice the iterations of a full setup, and each prediction may be off by a seventh.
constexpr double predictedSlowdown = 1.5;
/// A row whose couplings have grown by this factor was all but decoupled, and nothing was learned about it.
constexpr float freedRowGrowth = 8;
/// It matters only once its couplings sum to this, since below it relaxation solves the row.
constexpr float coupledRow = 0.5F;
/// The scaling is kept while it changes no more unevenly. The kept masses are then off by at most this.
constexpr double widestScaleSpread = 4;

}  // namespace ReuseTuning

}  // namespace Loxos::Details
