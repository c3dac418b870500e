#pragma once

#include <vector>

#include "base/VectorBlock.hpp"
#include "distributed/Matrix.hpp"

// Changes of basis in the span of some vectors. The smoothest axis comes first. All are collective.
namespace Loxos::Details {

/// Rounds vectors to single precision after rotating them onto their principal axes. That gathers the few
/// hugely amplified modes in a few vectors, so that rounding those does not hide the finer modes in all. Each
/// of `blocks` holds `width` vectors, row by row.
VectorBlock roundAlongPrincipalAxes(const Partition& partition, const std::vector<Array<double>>& blocks,
                                    int width);

/// Replaces the vectors by the Ritz vectors of A, each with unit energy. A least-squares fit to these depends
/// only on their span. They must hold their ghosts, which are stale afterwards.
void rotateToRitzVectors(const Matrix& A, const VectorBlock& vectors);

/// A times vectors that hold their ghosts, summed in double precision. Not collective.
VectorBlock accurateProduct(const SparseRows& A, const VectorBlock& vectors);

}  // namespace Loxos::Details
