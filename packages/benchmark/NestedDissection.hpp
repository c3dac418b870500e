#pragma once

#include <vector>

#include "support/Communicator.hpp"

namespace Loxos::Tools {

/// METIS's pivot order for the entries that the ranks hold: each unknown's place in it, on rank 0.
/// Everything counts from 1, as in MUMPS. Collective.
std::vector<int> nestedDissection(Communicator& comm, int size, const std::vector<int>& rows,
                                  const std::vector<int>& columns);

}  // namespace Loxos::Tools
