#pragma once

#include "kernels/SweepOrder.hpp"

namespace Loxos::Details {

/// Rows stored a slice at a time, entry by entry across the slice, and padded with zeros.
/// Values are single precision to halve their traffic. Vectors and sums stay double, so the product
/// is linear to double precision, which GMRES relies on.
struct SlicedRows {
  Array<int> offsets;  ///< by slice, in groups of sliceHeight entries
  Array<int> columns;
  Array<float> values;

  int numSlices() const { return length(offsets) - 1; }
  double bytes() const {
    return static_cast<double>((offsets.size() + columns.size()) * sizeof(int) +
                               values.size() * sizeof(float));
  }
};

/// A = earlier + later + diagonal, as a Gauss-Seidel sweep needs it. Rows of other chunks and ranks that are
/// relaxed at the same time count as later. Where they demand a larger diagonal, `later` takes the excess
/// back.
struct SlicedOperator {
  SlicedRows earlier;
  SlicedRows later;
  Array<double> inverseDiagonal;
  /// Other chunks read copies of these positions, kept from `firstCopy` on, so that threads never race.
  Array<int> copiedPositions;
  int firstCopy = 0;
};

/// The rows of a matrix in `rowOrder`, acting on vectors in `columnOrder`.
SlicedRows sliceRows(const SparseRows& rows, const SweepOrder& rowOrder, const SweepOrder& columnOrder);

/// A has a unit diagonal. The diagonal absorbs the rounding of the other entries such that A times
/// `smooth` is kept, if that is given: the lowest eigenvalues may be far below single precision.
SlicedOperator sliceOperator(const SparseRows& A, const SweepOrder& order, const Array<float>& smooth);

/// Marks the slices with an entry at or after `firstGhost`.
void markSlicesWithGhosts(const SlicedRows& rows, int firstGhost, const Array<bool>& marks);

}  // namespace Loxos::Details
