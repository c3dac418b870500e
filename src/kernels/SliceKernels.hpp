#pragma once

#include "kernels/Polynomial.hpp"
#include "kernels/SlicedRows.hpp"

// The kernels of a cycle. None allocates.
namespace Loxos::Details {

/// Right-hand sides solved together, row by row, so that one pass over a matrix serves them all.
constexpr int blockWidth = 8;

/// One vector or blockWidth of them, in a level's sweep order. It does not own its memory.
struct Vectors {
  double* data;
  int width;
};

/// Which slices a product covers.
struct SliceSet {
  int count;
  const int* listed;    ///< null: all below count
  const bool* skipped;  ///< may be null
};

/// y = factor M x, or y += factor M x.
void multiplySlices(const SlicedRows& M, SliceSet slices, double factor, Vectors x, bool accumulate,
                    Vectors y);

/// r = alpha b - beta A x. r may be b.
void residualSlices(const SlicedOperator& A, SliceSet slices, double alpha, Vectors b, double beta, Vectors x,
                    Vectors r);

enum class Sweep { ForwardFromZero, Forward, Backward };

/// One phase of Gauss-Seidel on Ax = b. The sweep from zero reads half the matrix, and leaves the residual
/// -later x.
void sweepSlices(const SlicedOperator& A, const SweepOrder& order, Phase phase, Sweep sweep, Vectors b,
                 Vectors x);

/// Refreshes the entries that other chunks read.
void copyChunkBoundaries(const SlicedOperator& A, Vectors x);

/// y = a x + b y over `count` positions. y is not read if b is zero.
void combine(int count, double a, Vectors x, double b, Vectors y);

/// x += step, after step = momentum step + length weights r.
void polynomialUpdate(PolynomialStep coefficients, const Array<double>& weights, Vectors r, Vectors step,
                      Vectors x);

/// Column-major vectors in row order, as a user holds them.
template <class T>
struct Columns {
  T* data;
  std::ptrdiff_t stride;
  int count;
};

/// to = factor scale from, in sweep order. A null scale stands for ones. Spare vectors of `to` are zeroed.
void toSweepOrder(const SweepOrder& order, double factor, const double* scale, Columns<const double> from,
                  Vectors to);

/// to = alpha scale from + beta to, in row order. `to` is not read if beta is zero.
void toRowOrder(const SweepOrder& order, double alpha, const double* scale, Vectors from, double beta,
                Columns<double> to);

double localDot(int count, const double* x, const double* y);

}  // namespace Loxos::Details
