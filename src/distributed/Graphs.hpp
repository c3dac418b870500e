#pragma once

#include "distributed/Matrix.hpp"

// Breadth-first searches in the graph of a square matrix.
namespace Loxos::Details {

/// About the points that part the graph into halves: those of the middle level of a search from a far point.
/// On a mesh that is within a small factor of the best separator. Collective.
double estimateSeparator(const Matrix& A);

/// This rank's part, ascending, of about `size` rows around the one that is farthest from any boundary
/// condition. There the matrix is most like itself as a whole. Collective.
std::vector<int> innermostPatch(const Matrix& A, GlobalId size);

/// The matrix of these ascending rows and the same columns. Collective.
Matrix principalSubmatrix(const Matrix& A, const std::vector<int>& chosen);

}  // namespace Loxos::Details
