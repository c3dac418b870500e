#pragma once

#include <vector>

#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// The user's numbers of a rank's rows.
struct RowIds {
  Array<GlobalId> ofRow;
  GlobalId least = 0;  ///< on any rank

  /// Random numbers are drawn from this, so that they depend on neither the partition nor the index base.
  GlobalId fromZero(int i) const { return ofRow(i) - least; }
};

/// How a system with the user's matrix becomes one with the finest level. The right-hand side is multiplied
/// by `rowScale`, and then by I - E for each E `before`. The level's solution is multiplied by I - F for each
/// F `after`, and then by `scale`.
struct ScalingAndElimination {
  Array<double> scale;
  Array<double> rowScale;
  bool isCongruence = true;  ///< rowScale is `sign` times scale
  double sign = 1;           ///< -1 if the whole diagonal is negative
  /// What moves to the right-hand side: the columns of constrained unknowns, and last those of Dirichlet
  /// rows.
  std::vector<Matrix> before;
  std::vector<Matrix> after;  ///< the rows of constrained unknowns

  bool isSymmetricPart = false;  ///< the finest level leaves out an asymmetry that is more than rounding

  /// True if a symmetric finest level implies that the user's matrix is symmetric.
  bool keepsSymmetry() const { return isCongruence && before.empty() && !isSymmetricPart; }

  /// The user's unknowns for a solution on the finest level. Collective.
  Array<double> toUser(Array<double> x) const;

  /// Follows a level whose rows and columns are multiplied by these. Collective.
  void rescale(const Array<double>& byRow, const Array<double>& byColumn);
};

}  // namespace Loxos::Details
