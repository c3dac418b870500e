#pragma once

#include <optional>

#include "parallel/Matrix.hpp"

namespace Loxos::Details {

/// The user's matrix as the method needs it: sign S A S = A_unit + boundaryColumns, with S = diag(scale).
struct AdmittedMatrix {
  Matrix A;  ///< symmetric, with a unit diagonal
  Array<double> scale;
  double sign = 1;
  /// Entries in the columns of rows that hold only their diagonal, as eliminating Dirichlet rows alone
  /// leaves.
  std::optional<Matrix> boundaryColumns;
};

/// Scales `A` in place, or throws Loxos::Error on all ranks if it cannot be definite and symmetric.
/// `userIds` name its rows in messages.
AdmittedMatrix admit(Matrix A, const Array<GlobalId>& userIds);

/// The end of a message that reports an indefinite matrix.
constexpr const char* indefiniteRemedy =
    "Loxos needs a definite or semidefinite matrix. Build it from a definite one, such as the same operator "
    "without its shift or constraints, and use it under GMRES or MINRES.";

}  // namespace Loxos::Details
