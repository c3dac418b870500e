#pragma once

#include "base/Precision.hpp"
#include "panels/PanelOrder.hpp"

namespace Loxos::Details {

/// The columns of a panel outside its diagonal block, by when a forward sweep relaxes them.
enum PanelSection {
  /// Earlier ones of the same chunk of a symmetric matrix. Their transposed entries are not stored.
  transposedSection,
  earlierSection,  ///< the other earlier ones
  laterSection,
  simultaneousSection,  ///< those of other chunks and ranks in the same phase
  numSections
};

/// A matrix with long rows, as block Gauss-Seidel needs it. The rows of a panel are stored as one dense block
/// with one index for each column, so that a product takes a broadcast and a multiply-add for a whole column.
/// The sweep inverts the diagonal block plus `excess`.
struct PanelMatrix {
  /// Kernels look so far ahead in `columns`, which has as many spare places on either side.
  static constexpr int columnsAhead = 32;

  PanelOrder order;
  Halo halo;                     ///< for vectors in that order
  std::vector<Halo> phaseHalos;  ///< the same for the points of each phase; empty with a single one
  bool isSymmetric = true;
  Array<int> offsets;       ///< section s of panel p starts at column [s * numPanels + p]
  Array<int> columns;       ///< positions
  Array<float> values;      ///< panelHeight for each column
  Array<float> remainders;  ///< what rounding took from the values; empty in single precision
  Array<double> blocks;     ///< the diagonal blocks, column by column
  Array<double> excess;     ///< by position
  Array<double> inverses;   ///< like `blocks`

  int vectorSize() const { return order.numPositions() + halo.numGhosts(); }
  /// The bytes that one product or sweep reads.
  double bytes() const;
};

/// The layout of A in panels, whose values are not yet set. No entry of A may be repeated. Collective.
PanelMatrix layOutPanels(const Matrix& A, bool isSymmetric);

/// Sets all values from a matrix with the pattern of the layout. In single precision, the diagonal absorbs
/// the rounding of the other entries such that A times `nearNull` is kept, if that is given.
void fillPanels(PanelMatrix& panels, const SparseRows& A, const Array<float>& nearNull, Precision precision);

}  // namespace Loxos::Details
