#pragma once

#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// The rows of one panel. They fill a vector register in double precision.
constexpr int panelHeight = 8;

/// Puts the rows of each chunk into groups of panelHeight that share most of their columns, and lists these
/// one after another. A chunk's last group is padded with -1.
Array<int> groupSimilarRows(const SparseRows& A, const Chunks& chunks);

/// Where the groups of each chunk start in that list, and where the last ends.
Array<int> firstGroups(const Chunks& chunks);

}  // namespace Loxos::Details
