#pragma once

#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// The transpose of the `wanted` columns; earlier rows of the result are empty. Each row is in ascending
/// column order, and is followed by that of `appended`, if this has rows.
SparseRows transposeRows(const SparseRows& rows, RowRange wanted, Content content,
                         const SparseRows& appended = {});

}  // namespace Loxos::Details
