#pragma once

#include "kernels/SparseRows.hpp"
#include "kernels/VectorBlock.hpp"

// The relaxation kernels of the setup. Matrices have a unit diagonal, and ghost rows are current.
namespace Loxos::Details {

/// The diagonal for a row whose couplings to other chunks and ranks sum to `frozenWeight`.
/// Anything above (1 + frozenWeight) / 2 makes Gauss-Seidel converge on any partition.
KOKKOS_INLINE_FUNCTION double safeDiagonal(double frozenWeight) {
  return larger(1.0, (1 + frozenWeight) * (2.0 / 3.0));
}

/// A Gauss-Seidel sweep on Av = b. An empty b is zero.
void gaussSeidelSweep(const SparseRows& A, const VectorBlock& b, const VectorBlock& v, bool isBackward);

/// A forward Gauss-Seidel sweep on Au = 0 over the listed rows, which are ascending.
void gaussSeidelSweep(const SparseRows& A, const Array<int>& rows, const Array<double>& u);

/// Those of the listed rows that such a sweep couples to another thread or rank.
Array<int> rowsAtCuts(const SparseRows& A, const Array<int>& rows);

/// product = A v
void multiply(const SparseRows& A, const VectorBlock& v, const VectorBlock& product);

/// The inner product of each vector of a with the same vector of b, over the first `rows` rows.
std::vector<double> innerProducts(int rows, const VectorBlock& a, const VectorBlock& b);

void scaleVectors(int rows, const VectorBlock& v, const std::vector<double>& factors);

/// Scales as many rows as there are factors.
void scaleRows(const VectorBlock& v, const Array<double>& factors);

}  // namespace Loxos::Details
