#pragma once

#include <optional>

#include "parallel/Matrix.hpp"

namespace Loxos::Details {

/// Approximations to the lowest eigenpairs of A v = lambda T v.
struct Eigenpairs {
  VectorBlock vectors;
  std::vector<double> values;
};

/// How good the first test vector was before any relaxation.
struct AnchorQuality {
  double roughness = 1;  ///< 0 for a null vector, about 1 for noise
  bool isGuess = false;  ///< neither the constant nor the user's
};

/// The coarse points of a level.
struct Splitting {
  Array<bool> isCoarse;
  Array<int> coarsePoints;
  double rate = 0;            ///< of compatible relaxation
  Partition whereChosen;      ///< coarse points numbered on the ranks of their fine points
  Partition coarsePartition;  ///< the same on fewer ranks
  Migration toCoarseOwners;
};

/// A coarse vector with less energy than this, per unit of mass, is taken for a null vector and is not
/// corrected. Inverting it would amplify rounding errors until they stop CG short of its tolerance.
constexpr double nullEnergy = 1e-11;

/// Every level is scaled to a unit diagonal. The method then ignores the units of the unknowns, and
/// single precision has the range for any matrix. Levels that only get new values keep their old scaling.
struct Level {
  Matrix A;
  Array<double> scale;   ///< an unscaled unknown is scale times the scaled one
  Array<double> mass;    ///< about the squared norm of each point's basis function on the finest level
  VectorBlock vectors;   ///< relaxed on Av = 0
  Array<float> smooth;   ///< the first of them on owned and ghost points; empty if there are none
  AnchorQuality anchor;  ///< of the first of them; only on the finest level

  Splitting splitting;  ///< from here on, unset on the last level
  Matrix P;
  Matrix R;

  std::optional<Matrix> T;  ///< P^T P from the finest level down; only while bootstrapping
  Eigenpairs eigen;

  const Partition& partition() const { return A.rowPartition; }
  Communicator& comm() const { return A.comm(); }
  int numRows() const { return partition().numOwned(); }

  /// They are shared, not copied.
  void takeVectorsOf(const Level& other) {
    vectors = other.vectors;
    anchor = other.anchor;
    eigen = other.eigen;
  }
};

using Levels = std::vector<Level>;

}  // namespace Loxos::Details
