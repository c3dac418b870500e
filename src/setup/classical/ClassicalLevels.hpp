#pragma once

#include "setup/Coarsen.hpp"

// In a diagonally dominant M-matrix, smooth error varies slowly along the large entries, so test vectors
// would only confirm what the entries show.
namespace Loxos::Details {

/// Collective.
bool suitsClassicalLevels(const ScaledMatrix& finest);

/// The same settings, with the defaults for all that steer the learning from test vectors.
SetupSettings obeyedByClassicalLevels(const SetupSettings& settings);

/// One pass down without test vectors. The caller should keep no copy of the finest level. Collective.
void descendClassically(const Coarsener& coarsener, ScaledMatrix level, const LevelSink& finished);

}  // namespace Loxos::Details
