#pragma once

#include "base/Kernels.hpp"
#include "base/Loops.hpp"
#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

enum class SweepOrdering { Coloured, Natural };

/// Rows relaxed by one vector instruction.
constexpr int sliceHeight = 8;

/// Rows coloured together. More would sweep the vectors through memory once for each colour.
constexpr int colouredRun = 4096;

/// A chunk relaxes its coarse boundary points first and its fine boundary points last. With an exchange
/// in between, a sweep is true Gauss-Seidel on every coupling of a coarse and a fine point, across any
/// interface.
enum Phase { coarseBoundaryPhase, interiorPhase, fineBoundaryPhase, numPhases };

/// The order of a level's rows in the solve. Rows are grouped into waves of mutually uncoupled rows, and
/// each wave is padded to whole slices, so that Gauss-Seidel can relax a slice at once.
///
/// A vector in this order holds the slices, then ghost entries.
struct SweepOrder {
  Chunks chunks;
  bool hasPhases = false;        ///< if not, all rows count as interior
  Array<int> phaseSlices;        ///< phase p of chunk c starts at slice [c * numPhases + p]
  Array<int> positionOf;         ///< by row
  Array<int> rowAt;              ///< by position; -1 in the padding
  Array<int> wave;               ///< by column; only those of one chunk compare
  Array<int> numEarlier;         ///< by row: entries whose columns are relaxed before it
  Array<bool> isCoarse;          ///< by column
  Memory memory = Memory::Host;  ///< of the level's vectors
  Array<double> staging;         ///< on the host, for vectors on their way to or from the device

  // For a row i and a column j of another chunk or rank.
  bool waitsFor(int i, int j) const { return hasPhases && !isCoarse(i) && isCoarse(j); }
  bool areSimultaneous(int i, int j) const { return !hasPhases || isCoarse(i) == isCoarse(j); }

  RowRange slicesOf(int chunk) const {
    return {phaseSlices(chunk * numPhases), phaseSlices((chunk + 1) * numPhases)};
  }

  int numPositions() const { return length(rowAt); }
  int numSlices() const { return numPositions() / sliceHeight; }
  int firstGhost() const { return numPositions(); }
};

/// The interfaces that phases are to bridge. All ranks of a level must agree on whether it has phases.
enum class Interfaces { OfThreads, OfRanks, Ignored };

/// The pattern of A is symmetric, and no entry is repeated. `isCoarse` covers all columns, or is empty.
SweepOrder orderForSweeps(const SparseRows& A, int numColumns, const Array<bool>& isCoarse,
                          SweepOrdering ordering, Interfaces interfaces = Interfaces::OfThreads);

/// The rows as they are, for a level on the device.
SweepOrder orderOnDevice(int numRows);

}  // namespace Loxos::Details
