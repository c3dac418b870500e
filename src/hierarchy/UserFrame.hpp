#pragma once

#include <vector>

#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// How a system with the user's matrix becomes one with the finest level. The right-hand side is multiplied
/// by `rowScale`, and then by I - E for each E `before`. The level's solution is multiplied by I - F for each
/// F `after`, and then by `scale`.
struct UserFrame {
  Array<double> scale;
  Array<double> rowScale;
  bool isCongruence = true;  ///< rowScale is `sign` times scale
  double sign = 1;           ///< -1 if the whole diagonal is negative
  /// The columns of constrained unknowns, and last those of Dirichlet rows. Eliminating the rows alone leaves
  /// them.
  std::vector<Matrix> before;
  std::vector<Matrix> after;  ///< the rows of constrained unknowns

  bool keepsSymmetry() const { return isCongruence && before.empty(); }

  /// Follows a level whose rows and columns are multiplied by these. Collective.
  void rescale(const Array<double>& byRow, const Array<double>& byColumn);
};

}  // namespace Loxos::Details
