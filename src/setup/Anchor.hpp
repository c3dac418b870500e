#pragma once

#include "setup/Level.hpp"

namespace Loxos::Details {

struct KnownVectors {
  std::vector<Array<double>> vectors;
  AnchorQuality first;
};

/// The vectors known before any relaxation, scaled like the level: the constant and the user's.
/// With `chooseAnchor` the one nearest to the null space comes first, and the constant is replaced
/// by a better guess if the unknowns turn out to be rescaled or to have mixed signs.
KnownVectors knownVectors(const Level& finest, const std::vector<Array<double>>& userVectors,
                          bool chooseAnchor);

}  // namespace Loxos::Details
