#pragma once

#include "distributed/Matrix.hpp"

// Blocks of vectors on a distributed level.
namespace Loxos::Details {

/// The ghosts that the setup usually meets on a level with this halo. Blocks grow if there are more.
inline int roomForGhosts(const Halo& halo) {
  return 5 * halo.numGhosts();
}

/// A block for a level's owned points, with roomForGhosts() further rows.
VectorBlock blockFor(const Halo& halo, int count);

/// The vectors of two blocks together, in one that blockFor() has made.
VectorBlock sideBySide(const Halo& halo, const VectorBlock& left, const VectorBlock& right);

/// The factors that bring vectors with these mean squares to one.
std::vector<double> normalizingFactors(std::vector<double> meanSquares);

/// Scales each vector to a mean square of one. Collective.
void normalize(const Partition& partition, const VectorBlock& vectors);

Array<double> vectorOf(const VectorBlock& block, int index, int rows);

/// Stores `values`, scaled into the range of single precision. Collective.
void setVector(const Partition& partition, const VectorBlock& block, int index, const Array<double>& values);

}  // namespace Loxos::Details
