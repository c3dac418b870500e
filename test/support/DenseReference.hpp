#pragma once

#include "base/VectorBlock.hpp"
#include "sparse/SparseRows.hpp"

// Slow, obvious linear algebra to hold the kernels against.
namespace Loxos::Testing {

using Dense = std::vector<std::vector<double>>;

Dense randomDense(int rows, int columns, int seed, double share = 1);
/// Symmetric and diagonally dominant, with a unit diagonal.
Dense randomDefinite(int size, int seed, double share);
Dense product(const Dense& a, const Dense& b);
Dense transposed(const Dense& a);
/// By Gaussian elimination, for a definite matrix.
std::vector<double> solveDense(Dense a, std::vector<double> b);
void expectNear(const Dense& actual, const Dense& expected, double tolerance);

Details::SparseRows toSparse(const Dense& dense);
Dense toDense(const Details::SparseRows& rows, int columns);
Details::VectorBlock toBlock(const Dense& dense);
Dense toDense(const Details::VectorBlock& block);

/// Gauss-Seidel on the listed rows of a matrix with a unit diagonal.
void referenceSweep(const Dense& A, const Dense& b, const std::vector<int>& rows, Dense& x);

std::vector<int> ascending(int count);

}  // namespace Loxos::Testing
