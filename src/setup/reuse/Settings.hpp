#pragma once

namespace Loxos::Details {

enum class Reuse { None, TestVectors, CoarsePoints, Interpolation };

struct ReuseSettings {
  Reuse kept = Reuse::None;
  double slowdown = 0;
};

/// The fixed choices of this step.
namespace ReuseTuning {

/// The slowdown that reuse promises not to exceed when the user names none.
constexpr double promisedSlowdown = 2;
/// The predicted slowdown allowed for that. A few cycles understate a slow operator more than a fast one.
constexpr double predictedSlowdown = 1.55;
/// The same for a single level. Little more than rounding is allowed, because a full setup adds levels as
/// soon as relaxation gets slower, and then takes under half of the iterations.
constexpr double slowdownOfOneLevel = 1.01;
/// No multilevel setup predicts fewer iterations, so a reuse is never measured against less.
constexpr double fewestIterations = 5;
/// A matrix that has drifted by d may have become easier by a factor of 1 + this times d.
constexpr double easingByDrift = 2;
/// A row whose couplings have grown by this factor was all but decoupled, and nothing was learned about it.
constexpr float freedRowGrowth = 8;
/// It matters only once its couplings sum to this, since below it relaxation solves the row.
constexpr float coupledRow = 0.5F;
/// The scaling is kept while it changes no more unevenly. The kept masses are then off by at most this.
constexpr double widestScaleSpread = 4;

}  // namespace ReuseTuning

}  // namespace Loxos::Details
