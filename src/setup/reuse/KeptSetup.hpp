#pragma once

#include "hierarchy/NullSpace.hpp"
#include "setup/reuse/Drift.hpp"
#include "setup/vectors/TestVectors.hpp"

namespace Loxos::Details {

/// The finest level's vectors, where the setup took more than relaxation to find them.
struct KeptVectors {
  TestVectors vectors;
  Array<double> scale;  ///< of the level that they were relaxed on
};

/// A level's interpolation in double precision.
struct KeptTransfer {
  Matrix P;
  Matrix R;
};

/// What a change of values alone needs.
struct KeptInterpolation {
  Matrix finestPattern;
  std::vector<KeptTransfer> transfers;  ///< for each level but the last
  std::vector<Array<double>> masses;    ///< for each level
};

/// All that one setup leaves to the next.
struct KeptSetup {
  std::vector<LevelOutline> levels;
  NullSpace nullSpace;
  Baseline baseline;
  std::optional<KeptVectors> vectors;
  std::optional<KeptInterpolation> interpolation;
};

}  // namespace Loxos::Details
