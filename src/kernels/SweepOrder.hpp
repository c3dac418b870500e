#pragma once

#include "kernels/Chunks.hpp"
#include "kernels/SparseRows.hpp"
#include "parameters/Settings.hpp"

namespace Loxos::Details {

/// Rows relaxed by one vector instruction.
constexpr int sliceHeight = 8;

/// The order of a level's rows in the solve. Rows are grouped into waves of mutually uncoupled rows, and
/// each wave is padded to whole slices, so that Gauss-Seidel can relax a slice at once.
///
/// A vector in this order holds the slices, one more slice that stays zero, then ghost entries.
struct SweepOrder {
  Chunks chunks;
  Array<int> chunkSlices;  ///< chunk c has slices [c] to [c + 1]
  Array<int> positionOf;   ///< by row
  Array<int> rowAt;        ///< by position; -1 in the padding
  Array<int> wave;         ///< by column; ghosts come after all waves
  Array<int> numEarlier;   ///< by row: entries in earlier waves of its chunk

  int numPositions() const { return length(rowAt); }
  int numSlices() const { return numPositions() / sliceHeight; }
  int zeroPosition() const { return numPositions(); }
  int firstGhost() const { return numPositions() + sliceHeight; }
};

/// `isCoarse` may be empty.
SweepOrder orderForSweeps(const SparseRows& A, int numColumns, const Array<bool>& isCoarse,
                          SweepOrdering ordering);

}  // namespace Loxos::Details
