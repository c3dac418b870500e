#pragma once

#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// A copy in which column j is renamed columnIndex(j), each row ascends, repeated entries are summed and
/// zeros are left out. Offset is int or std::size_t. `ownerOfColumns` may be the array that holds the columns
/// of `rows`, and the copy then shares it if no column would change.
template <class Offset>
SparseRows canonicalRows(BorrowedRows<Offset> rows, const Array<int>& columnIndex,
                         const Array<int>& ownerOfColumns = {});

}  // namespace Loxos::Details
