#pragma once

#include "setup/vectors/Anchor.hpp"
#include "setup/vectors/Settings.hpp"

namespace Loxos::Details {

/// As the settings give them.
inline int nominalSweeps(std::size_t l, const TestVectorSettings& settings) {
  return l == 0 ? settings.sweeps : settings.coarseSweeps;
}

/// The sweeps that the test vectors of level l, whose matrix is A, get. Collective.
int testVectorSweeps(const Matrix& A, std::size_t l, const AnchorQuality& anchor,
                     const TestVectorSettings& settings);

}  // namespace Loxos::Details
