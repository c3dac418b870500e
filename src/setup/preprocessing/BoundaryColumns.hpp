#pragma once

#include <optional>

#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// Takes the entries in the columns of isolated rows out of A, which has a unit diagonal, and returns them.
/// `scale` is that of the unknowns, and covers all columns. Collective.
std::optional<Matrix> splitOffBoundaryColumns(Matrix& A, const Array<double>& scale);

}  // namespace Loxos::Details
