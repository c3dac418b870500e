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

/// y -= M^T x. No two chunks of M may share a column.
void subtractTransposedProduct(const SlicedRows& M, const SweepOrder& order, Vectors x, Vectors y);

/// What a smoother knows of its iterate. After a single forward sweep from zero, the residual needs only half
/// of the matrix.
enum class Iterate { Any, AfterFirstSweep };

/// coarse += P^T (b - A x), without storing the residual. No two chunks of P may share a column.
void restrictSlices(const SlicedOperator& A, const SlicedRows& P, const SweepOrder& order, SliceSet slices,
                    Iterate iterate, Vectors b, Vectors x, Vectors coarse);

/// A sweep from zero reads only half of the matrix, and none of the old values of x.
enum class Sweep { ForwardFromZero, Forward, Backward };

/// One phase of a sweep of Gauss-Seidel on Ax = b.
void sweepSlices(const SlicedOperator& A, const SweepOrder& order, Phase phase, Sweep sweep, Vectors b,
                 Vectors x);

void refreshCopies(const ChunkCopies& copies, Vectors x);
void addCopiesToOriginals(const ChunkCopies& copies, Vectors x);

}  // namespace Loxos::Details
