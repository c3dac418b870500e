#pragma once

#include "base/Vectors.hpp"
#include "cycle/storage/SlicedOperator.hpp"

// The kernels of a cycle, on vectors in sweep order. None allocates.
namespace Loxos::Details {

/// Which slices a product covers: those whose mark is `wanted`, or all if there are no marks.
struct SliceSet {
  const bool* marks = nullptr;
  bool wanted = false;

  LOXOS_INLINE bool holds(int slice) const { return marks == nullptr || marks[slice] == wanted; }
};

/// y += factor M x
void addProduct(const SlicedRows& M, SliceSet slices, double factor, Vectors x, Vectors y);

/// r = alpha b - beta A x. r may be b.
void residualSlices(const SlicedOperator& A, SliceSet slices, double alpha, Vectors b, double beta, Vectors x,
                    Vectors r);

/// What a smoother knows of its iterate x. Either fact spares the residual half of the matrix.
struct Iterate {
  bool isAfterFirstSweep = false;          ///< a single one, forward and from zero
  const double* earlierProduct = nullptr;  ///< earlier x, if a forward sweep has kept that
};

/// coarse += P^T (b - A x), without storing the residual. No two chunks of P may share a column.
void restrictSlices(const SlicedOperator& A, const SlicedRows& P, const SweepOrder& order, SliceSet slices,
                    Iterate iterate, Vectors b, Vectors x, Vectors coarse);

/// A sweep of Gauss-Seidel multiplies one half of the matrix by new values of x, and the other by old ones.
/// It need not read the latter half if x is zero, or if the sweep before it ran the other way and has kept
/// that very product.
struct Sweep {
  enum class Start { Zero, Reversal, Any };

  bool isForward;
  Start start = Start::Any;
  double* halfProduct = nullptr;  ///< where the product with the new values is kept, if anywhere
};

/// One phase of a sweep on Ax = b. If the matrix has cuts, a backward sweep from zero needs zeros in x.
void sweepSlices(const SlicedOperator& A, const SweepOrder& order, Phase phase, Sweep sweep, Vectors b,
                 Vectors x);

void refreshCopies(const ChunkCopies& copies, Vectors x);
void addCopiesToOriginals(const ChunkCopies& copies, Vectors x);

}  // namespace Loxos::Details
