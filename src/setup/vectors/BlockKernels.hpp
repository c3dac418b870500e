#pragma once

#include "base/VectorBlock.hpp"
#include "sparse/SparseRows.hpp"

// Kernels on blocks of test vectors. Matrices have a unit diagonal, and ghost rows are current.
namespace Loxos::Details {

/// A row of a matrix times one pack of the vectors in a block.
LOXOS_INLINE FloatPack rowTimes(const RowView& row, const float* pack, int stride) {
  FloatPack sum;
  for (int k = 0; k < row.size; ++k) {
    sum += static_cast<float>(row.values[k]) * FloatPack::load(pack + startOf(row.columns[k], stride));
  }
  return sum;
}

/// A Gauss-Seidel sweep on Av = b. An empty b is zero.
void gaussSeidelSweep(const SparseRows& A, const VectorBlock& b, const VectorBlock& v, bool isBackward);

/// product = A v
void multiply(const SparseRows& A, const VectorBlock& v, const VectorBlock& product);

/// Multiplies by A, and in that pass finds the squared norm of each vector and then the energy of each:
/// <v,Av>, or <Av,Av> by residual. An empty `product` is not written.
std::vector<double> multiplyAndMeasure(const SparseRows& A, const VectorBlock& v, const VectorBlock& product,
                                       bool byResidual);

/// The inner product of each vector of a with the same vector of b, over the first `rows` rows.
std::vector<double> innerProducts(int rows, const VectorBlock& a, const VectorBlock& b);

void scaleVectors(int rows, const VectorBlock& v, const std::vector<double>& factors);

/// Scales as many rows as there are factors.
void scaleRows(const VectorBlock& v, const Array<double>& factors);

}  // namespace Loxos::Details
