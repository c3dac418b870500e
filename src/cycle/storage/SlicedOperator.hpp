#pragma once

#include "base/Precision.hpp"
#include "cycle/storage/SlicedRows.hpp"

namespace Loxos::Details {

/// A = earlier + later + diagonal, as a Gauss-Seidel sweep needs it. Rows of other chunks and ranks that are
/// relaxed at the same time count as later. Where they demand a larger diagonal, `later` takes the excess
/// back.
struct SlicedOperator {
  SlicedRows earlier;
  SlicedRows later;
  Array<double> inverseDiagonal;
  ChunkCopies copies;    ///< what other chunks read
  Array<int> copyIndex;  ///< by row; only with several chunks
  /// In double precision each entry is stored twice in its column: rounded, and what the rounding lost. That
  /// gives 48 bits, and needs no second set of kernels.
  Precision precision = Precision::Single;
};

/// The diagonal absorbs the rounding of the other entries such that A times `nearNull` is kept, if that is
/// given: the lowest eigenvalues may be far below single precision.
SlicedOperator sliceOperator(const SparseRows& A, const SweepOrder& order, const Array<float>& nearNull,
                             Precision precision = Precision::Single);

/// Puts the values of A into the storage of a sliced matrix with the same pattern.
void refillOperator(const SlicedOperator& sliced, const SparseRows& A, const SweepOrder& order,
                    const Array<float>& nearNull);

}  // namespace Loxos::Details
