#pragma once

#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// A copy in which column j is renamed columnIndex(j), each row ascends, repeated entries are summed and
/// zeros are left out. Offset is int or std::size_t.
template <class Offset>
SparseRows canonicalRows(BorrowedRows<Offset> rows, const Array<int>& columnIndex);

}  // namespace Loxos::Details
