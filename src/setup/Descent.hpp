#pragma once

#include "hierarchy/Level.hpp"
#include "setup/Settings.hpp"

namespace Loxos::Details {

/// True if level l is to be the last.
bool endsAt(const SetupSettings& settings, std::size_t l, const ScaledMatrix& level);

/// A way to choose the coarse points and the interpolation of one level after another. Collective.
class LevelMethod {
 public:
  virtual ~LevelMethod() = default;

  /// The result has no interpolation if it is to be the last level. What the method needs no longer is
  /// freed on return, before the next level takes memory.
  virtual Level coarsen(std::size_t l, const ScaledMatrix& matrix) = 0;
  /// Brings what the method carries down, such as test vectors, to the scaling of the next level.
  virtual void moveDown(const Level& /*fine*/, const ScaledMatrix& /*coarse*/) {}
};

/// One pass down, which holds no level for longer than its Galerkin product needs. The caller should keep no
/// copy of the finest. Collective.
void descend(LevelMethod& method, ScaledMatrix matrix, TrafficByLevel& traffic, const LevelSink& finished);

}  // namespace Loxos::Details
