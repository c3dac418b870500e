#pragma once

#include <functional>

#include "hierarchy/Level.hpp"
#include "setup/CoarseningPlan.hpp"
#include "setup/strength/Strength.hpp"

namespace Loxos::Details {

/// What the setup knows of a level once its test vectors are relaxed.
struct LevelData {
  std::size_t index;  ///< of the level
  const ScaledMatrix& level;
  const WeightedVectors& samples;  ///< with the ghosts of `search`
  const Array<float>& nearNull;
  const SearchGraph& search;
  CoarseningPlan plan;
};

/// A way to choose coarse points. Collective.
using Coarsening = std::function<Splitting(const LevelData&)>;

/// A way to find P, with a unit row for each coarse point. Collective.
using Interpolator = std::function<Interpolation(const LevelData&, const Splitting&)>;

}  // namespace Loxos::Details
