#pragma once

#include "distributed/Matrix.hpp"
#include "panels/Grouping.hpp"

namespace Loxos::Details {

/// The order in which a sweep takes a level's rows, a panel at a time. Where there are several threads or
/// ranks, it runs in phases with an exchange between them. Panels that are coupled across an interface lie
/// in different phases as far as possible, so that the sweep is nearly a sequential one.
///
/// A vector in this order holds the panels, and then the ghost entries.
struct PanelOrder {
  Chunks chunks;
  int numPhases = 1;
  Array<int> phasePanels;  ///< phase p of chunk c starts at panel [c * numPhases + p]
  Array<int> positionOf;   ///< by row
  Array<int> rowAt;        ///< by position; -1 in the padding, which ends its panel
  Array<int> phaseOf;      ///< by owned and ghost point; empty with a single phase

  int numPositions() const { return length(rowAt); }
  int numPanels() const { return numPositions() / panelHeight; }
  RowRange panelsOf(int chunk) const {
    return {phasePanels(chunk * numPhases), phasePanels((chunk + 1) * numPhases)};
  }
  RowRange panelsOf(int chunk, int phase) const {
    return {phasePanels(chunk * numPhases + phase), phasePanels(chunk * numPhases + phase + 1)};
  }

  /// Calls visit(lane, row) for each row of the panel.
  template <class Visit>
  LOXOS_INLINE void forRowsOf(int panel, const Visit& visit) const {
    const int* rows = rowAt.data() + startOf(panel, panelHeight);
    for (int lane = 0; lane < panelHeight && rows[lane] >= 0; ++lane) {
      visit(lane, rows[lane]);
    }
  }

  /// Asks for the rows of the panel after this one, which lie anywhere in A.
  LOXOS_INLINE void readAheadOf(int panel, const SparseRows& A, Content content) const {
    forRowsOf(min(panel + 1, numPanels() - 1), [&](int, int i) {
      constexpr int indicesInLine = 16;
      const RowView row = A.row(i);
      for (int k = 0; k < min(row.size, 8 * indicesInLine); k += indicesInLine) {
        prefetchFar(row.columns + k);
        if (content == Content::Values) {
          prefetchFar(row.values + k);
          prefetchFar(row.values + k + indicesInLine / 2);
        }
      }
    });
  }
};

/// Collective.
PanelOrder orderInPanels(const Matrix& A);

}  // namespace Loxos::Details
