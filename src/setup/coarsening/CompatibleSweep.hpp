#pragma once

#include "sparse/SparseRows.hpp"

// The kernels of compatible relaxation. A has a unit diagonal, and ghosts are current.
namespace Loxos::Details {

/// A forward Gauss-Seidel sweep on Au = 0 over the listed rows, which are ascending.
void gaussSeidelSweep(const SparseRows& A, const Array<int>& rows, const Array<double>& u);

/// Those of the listed rows that such a sweep couples to another thread or rank.
Array<int> rowsAtInterfaces(const SparseRows& A, const Array<int>& rows);

}  // namespace Loxos::Details
