#pragma once

#include "parameters/Settings.hpp"
#include "setup/Level.hpp"

namespace Loxos::Details {

/// What is known of a level's coarse points beforehand.
struct CoarsePointHints {
  Array<bool> startingSet;           ///< may be empty
  const Splitting* fixed = nullptr;  ///< if set, used as it is
};

/// Relaxes the level's test vectors, chooses its coarse points, fits P, and returns the next level.
/// Returns nothing if relaxation alone is fast enough, or if coarsening stalls.
/// Unless `keepsVectors`, the level loses its test vectors to the next. Collective.
std::optional<Level> coarsen(Level& level, int sweeps, const CoarsePointHints& hints,
                             const Settings& settings, bool keepsVectors);

}  // namespace Loxos::Details
