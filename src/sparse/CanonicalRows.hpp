#pragma once

#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// A copy in which column j is renamed columnIndex(j), each row ascends, repeated entries are summed and
/// zeros are left out. Offset is int or std::size_t. `ownerOfColumns` may be the array that holds the columns
/// of `rows`, and the copy then shares it if no column would change.
template <class Offset>
SparseRows canonicalRows(BorrowedRows<Offset> rows, const Array<int>& columnIndex,
                         const Array<int>& ownerOfColumns = {});

bool isIdentity(const Array<int>& columnIndex);

/// The same rows with offsets of the core's type. They share the columns and the values.
template <class Offset>
SparseRows borrowRows(int numRows, const Offset* offsets, const Array<int>& columns,
                      const Array<double>& values);

}  // namespace Loxos::Details
