#pragma once

#include "hierarchy/NullSpace.hpp"
#include "setup/reuse/Drift.hpp"
#include "setup/vectors/TestVectors.hpp"

namespace Loxos::Details {

/// The finest level's vectors as a full setup left them. Every reuse starts from these, and not from those of
/// the reuse before it: relaxed again and again, they would all become the same vector.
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

/// The last full setup, which a reuse is measured against.
struct Baseline {
  double iterations = 0;         ///< as the first cycles of its test predicted; 0 if it had none
  double lateOverEarly = 1;      ///< how much the whole test changed that prediction
  std::optional<Sketch> sketch;  ///< of its matrix
};

/// All that one setup leaves to the next.
struct KeptSetup {
  std::vector<LevelOutline> levels;
  bool isRich = false;  ///< the levels come from a rich cycle
  NullSpace nullSpace;
  Baseline baseline;
  std::optional<KeptVectors> vectors;
  std::optional<KeptInterpolation> interpolation;
};

}  // namespace Loxos::Details
