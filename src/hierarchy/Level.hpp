#pragma once

#include <functional>
#include <optional>

#include "base/Precision.hpp"
#include "distributed/Matrix.hpp"
#include "distributed/Migration.hpp"
#include "hierarchy/CoarseningType.hpp"
#include "hierarchy/ScalingAndElimination.hpp"
#include "hierarchy/SetupFailure.hpp"
#include "panels/PanelMatrix.hpp"

namespace Loxos::Details {

/// Cancellation in an assembler leaves relative errors up to this size in double precision. A matrix is
/// symmetric if it is so to within this.
constexpr double roundingResidue = 1e-12;

/// A coarse vector with less energy than this, per unit of mass, is taken for a null vector and is not
/// corrected. Inverting it would amplify rounding errors until they stop CG short of its tolerance.
constexpr double nullEnergy = 1e-11;

/// A level's matrix, scaled to a unit diagonal, so that single precision has the range for any matrix. A
/// level that only gets new values keeps its old scaling.
struct ScaledMatrix {
  Matrix A;                    ///< with a symmetric pattern, and no entry repeated
  Array<double> scale;         ///< an unscaled unknown is scale times the scaled one
  Array<double> mass;          ///< about the squared norm of each point's basis function on the finest level
  double entries = 0;          ///< on all ranks
  bool hasNullPoints = false;  ///< on this rank, a floating part of the problem has shrunk to one point
  bool isSymmetric = true;
  double entriesOverFinest = 1;
  /// Less energy than this, per unit of mass, is too negative for rounded entries. The default allows for
  /// seven digits.
  double negativeEnergy = -1e-7;

  const Partition& partition() const { return A.rowPartition; }
  Communicator& comm() const { return A.comm(); }
  int numRows() const { return partition().numOwned(); }
  double meanRowLength() const { return entries / static_cast<double>(partition().size()); }
  /// True if the mean row is longer than that of a compact stencil in a plane.
  bool hasLongRows() const { return meanRowLength() > 3 * 3; }
};

/// The coarse points of a level.
struct Splitting {
  Array<bool> isCoarse;
  Array<int> coarsePoints;
  double rate = 0;            ///< of compatible relaxation
  Partition whereChosen;      ///< coarse points numbered on the ranks of their fine points
  Partition coarsePartition;  ///< the same on fewer ranks
  Migration toCoarseOwners;
  double promotionThreshold = 0;  ///< if positive, the fit is yet to add the rows whose misfit is larger
  CoarseningType type = CoarseningType::CompatibleRelaxation;
  bool isAggressive = false;
};

/// From the next level to this one, between their scaled unknowns.
struct Interpolation {
  Splitting splitting;
  Matrix P;
};

/// A finished level, as the setup hands it to the cycle.
struct Level {
  ScaledMatrix matrix;
  Array<float> nearNull;                       ///< on owned and ghost points; empty if no vector was relaxed
  std::optional<Interpolation> interpolation;  ///< the last level has none
  Precision precision = Precision::Single;
  std::optional<PanelMatrix> panels{};  ///< the matrix's layout, if the setup has made one
};

using Levels = std::vector<Level>;

/// Takes the levels one by one from the finest, so that no more than two need exist at a time.
using LevelSink = std::function<void(const Level&)>;

/// What is remembered of a level once its matrices are freed.
struct LevelOutline {
  Partition partition;
  Array<double> scale;
  Array<float> nearNull;
  std::optional<Splitting> splitting;
  Precision precision = Precision::Single;
};

}  // namespace Loxos::Details
