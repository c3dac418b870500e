#pragma once

#include "distributed/Halo.hpp"
#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// A matrix or graph distributed by rows. Its column indices are local indices of `columns`.
struct Matrix {
  Partition rowPartition;
  Halo columns;
  SparseRows rows;

  Communicator& comm() const { return rowPartition.comm(); }
  int numRows() const { return rows.numRows(); }
};

/// A matrix with copies of some rows of other ranks. Its columns extend those of the matrix.
struct Overlap {
  Halo columns;
  OverlappedRows rows;
};

// All of these are collective.

/// Fetches the rows that are ghosts of `wanted`.
Overlap withGhostRows(const Matrix& M, const Halo& wanted, Content content);

/// A square graph with every row that a walk of `depth` steps from an owned point leaves from.
Overlap overlapToDepth(const Matrix& graph, int depth);

/// The whole of a small square matrix on the one rank that owns `target`, with global column indices.
GrowingRows gatherRows(const Matrix& M, const Partition& target);

Matrix transpose(const Matrix& M, Content content);

/// The transpose of a square graph whose halo already has all that this needs, as that of a symmetric graph
/// does for its parts.
Matrix reversed(const Matrix& graph);

/// R A P, on the rows of R.
Matrix galerkinProduct(const Matrix& R, const Matrix& A, const Matrix& P);

/// Column k of `rows` stands for globalIds(k); it is renumbered in place. Unused ids may be anything.
Matrix withGlobalColumns(const Partition& rowPartition, const Partition& columnPartition, SparseRows rows,
                         const Array<GlobalId>& globalIds);

/// A copy of the values, with each row ascending, repeated entries summed and zeros left out. It shares the
/// columns if they are already so.
Matrix canonicalCopy(const Matrix& M);

/// diag(rowFactors) M diag(columnFactors), with values of its own.
Matrix scaledCopy(Matrix M, const Array<double>& rowFactors, const Array<double>& columnFactors);

/// The identity on the rows of A.
Matrix identityLike(const Matrix& A);

/// M x for a square M.
Array<double> productOf(const Matrix& M, const Array<double>& x);

/// The global id of each owned and ghost point.
Array<GlobalId> globalIdsOf(const Halo& halo);

double largestMagnitude(const Partition& partition, const Array<double>& x);

double dot(const Partition& partition, const Array<double>& x, const Array<double>& y);

}  // namespace Loxos::Details
