#pragma once

#include <optional>

#include "distributed/Matrix.hpp"

// Breadth-first searches in the graph of a square matrix.
namespace Loxos::Details {

/// Estimates the size of a separator that halves a rank's own rows, and returns the largest of all ranks. It
/// counts the middle level of a breadth-first search from a far point, which on a mesh is within a small
/// factor of the best separator. Collective.
double separatorWithinRanks(const Matrix& A);

/// Estimates the size of a separator of the whole graph, whose ranks must own their rows in order. A search
/// over all ranks would take a round for each level, so the first rank searches a copy. There is no result if
/// that does not fit. Collective.
std::optional<double> separatorOfWholeGraph(const Matrix& A);

/// On the first rank, the pattern below the diagonal. The ranks must own their rows in order. Collective.
SparseRows lowerTriangleOnFirstRank(const Matrix& A);

/// This rank's part, ascending, of about `size` rows around the one that is farthest from the boundary
/// conditions, where the rows are most typical of the matrix. Collective.
std::vector<int> innermostPatch(const Matrix& A, GlobalId size);

/// The matrix of these ascending rows and the same columns. Collective.
Matrix principalSubmatrix(const Matrix& A, const std::vector<int>& chosen);

}  // namespace Loxos::Details
