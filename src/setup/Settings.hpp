#pragma once

#include "setup/bootstrap/Settings.hpp"
#include "setup/coarsening/Settings.hpp"
#include "setup/interpolation/Settings.hpp"
#include "setup/strength/Settings.hpp"
#include "setup/vectors/Settings.hpp"

namespace Loxos::Details {

struct SetupSettings {
  int maxLevels = 25;
  int coarseSize = 200;
  /// Not a parameter. Every level costs all ranks its reductions and its visits, so the more there are, the
  /// sooner the coarsening stops, up to this size.
  int coarseSizeOnManyRanks = 0;
  TestVectorSettings vectors;
  StrengthSettings strength;
  CoarseningSettings coarsening;
  InterpolationSettings interpolation;
  BootstrapSettings bootstrap;
};

}  // namespace Loxos::Details
