#pragma once

#include "distributed/GhostNumbering.hpp"
#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// The rows of M that are ghosts of `wanted`, with columns that `numbering` gives. Only neighbours wait for
/// each other.
SparseRows fetchRows(const Matrix& M, const Halo& wanted, GhostNumbering& numbering, Content content);

}  // namespace Loxos::Details
