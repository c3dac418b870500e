#pragma once

#include "parameters/Settings.hpp"
#include "setup/Level.hpp"

namespace Loxos::Details {

/// As the settings give them.
inline int nominalSweeps(std::size_t l, const TestVectorSettings& settings) {
  return l == 0 ? settings.sweeps : settings.coarseSweeps;
}

/// The sweeps that the test vectors of level l get. Collective.
int testVectorSweeps(const Levels& levels, std::size_t l, const TestVectorSettings& settings);

}  // namespace Loxos::Details
