#pragma once

#include "distributed/Matrix.hpp"

// Breadth-first searches in the graph of a square matrix.
namespace Loxos::Details {

/// About the points that part the graph into halves: those of the middle level of a search from a far point.
/// On a mesh that is within a small factor of the best separator. Collective.
double estimateSeparator(const Matrix& A);

/// Up to `count` connected rows of this rank, ascending, that lie around the middle one.
std::vector<int> patchOfRows(const SparseRows& rows, int count);

/// The matrix of these ascending rows and the same columns.
SparseRows principalSubmatrix(const SparseRows& rows, const std::vector<int>& chosen);

}  // namespace Loxos::Details
