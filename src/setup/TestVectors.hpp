#pragma once

#include "kernels/Samples.hpp"
#include "parameters/Settings.hpp"
#include "setup/Level.hpp"

// All of these are collective.
namespace Loxos::Details {

/// The ghosts that the setup usually meets on a level with this halo. Blocks grow if there are more.
inline int roomForGhosts(const Halo& halo) {
  return 5 * halo.numGhosts();
}

/// A block for a level's owned points, with that room.
VectorBlock blockFor(const Halo& halo, int count);

/// The known vectors, then random ones; `settings.count` counts one known vector.
VectorBlock initialTestVectors(const Level& finest, const std::vector<Array<double>>& known,
                               const Array<GlobalId>& userIds, const TestVectorSettings& settings);

/// Relaxes on Av = 0. Returns a spare block of the same shape, which saves the caller allocating one.
VectorBlock relaxTestVectors(const Matrix& A, VectorBlock& vectors, VectorRelaxation relaxation, int sweeps);

/// The level's relaxed vectors and eigenvectors, with their residuals and the weights <v,v> / <Av,v>.
/// `spare` may hold the residuals.
Samples weighTestVectors(Level& level, bool anchor, const VectorBlock& spare = {});

/// Random, and orthogonal to the first test vector, which is the null vector if there is one.
Array<double> solvableRandomVector(const Level& finest, const Array<GlobalId>& userIds);

/// Scales each vector to a mean square of one.
void normalize(const Partition& partition, const VectorBlock& vectors);

Array<double> vectorOf(const VectorBlock& block, int index, int rows);

/// Stores `values`, scaled into the range of single precision.
void setVector(const Partition& partition, const VectorBlock& block, int index, const Array<double>& values);

}  // namespace Loxos::Details
