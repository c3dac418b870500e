#pragma once

#include <optional>

#include "setup/preprocessing/TransposedEntries.hpp"

namespace Loxos::Details {

/// With h for the constrained unknowns and m for the others, what block elimination leaves.
struct Elimination {
  Matrix reduced;  ///< A_mm - A_mh A_hh^-1 A_hm, and beside it the diagonal matrix A_hh
  Matrix columns;  ///< A_mh A_hh^-1
  Matrix rows;     ///< A_hh^-1 A_hm
};

/// True if eliminateConstraints() would find any. Collective.
bool hasConstraints(const EntryPairs& pairs);

/// Eliminates rows that only interpolate their unknown, as for hanging nodes and periodicity, if there are
/// any. That is exact whichever rows are taken, so one taken by mistake does no harm. Collective.
std::optional<Elimination> eliminateConstraints(const EntryPairs& pairs);

}  // namespace Loxos::Details
