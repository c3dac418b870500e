#pragma once

#include <optional>

#include "distributed/Matrix.hpp"

// Breadth-first searches in the graph of a square matrix.
namespace Loxos::Details {

/// About the points that part a rank's own rows into halves, on the rank where they are most: those of the
/// middle level of a search from a far point. On a mesh that is within a small factor of the best separator.
/// Collective.
double separatorWithinRanks(const Matrix& A);

/// The same for the whole graph, whose ranks must own their rows in order. A search over all ranks would take
/// a round for each level, so the first rank searches a copy. There is none if that does not fit. Collective.
std::optional<double> separatorOfWholeGraph(const Matrix& A);

/// On the first rank, the pattern below the diagonal. The ranks must own their rows in order. Collective.
SparseRows lowerTriangleOnFirstRank(const Matrix& A);

/// This rank's part, ascending, of about `size` rows around the one that is farthest from the boundary
/// conditions. There the matrix is most like itself as a whole. Collective.
std::vector<int> innermostPatch(const Matrix& A, GlobalId size);

/// The matrix of these ascending rows and the same columns. Collective.
Matrix principalSubmatrix(const Matrix& A, const std::vector<int>& chosen);

}  // namespace Loxos::Details
