#pragma once

#include <Kokkos_Core.hpp>

// Every difference between the supported Kokkos versions.
namespace Loxos::Details {

/// Kokkos 4 allocates whenever a handle to it is made. This one is never destroyed, since Kokkos ends first.
template <class Space>
const Space& defaultInstance() {
  static const Space* const instance = new Space();
  return *instance;
}

/// A bound of a range policy.
#if defined(KOKKOS_VERSION) && KOKKOS_VERSION >= 40500
// Kokkos allocates the text of a possible warning for every bound that is a plain number.
struct RangeBound {
  int value;
  operator int() const { return value; }
};
#else
using RangeBound = int;
#endif

/// Kokkos cannot be started a second time. Before version 3.7 it does not tell that it has ended.
inline bool kokkosHasEnded() {
#if defined(KOKKOS_VERSION) && KOKKOS_VERSION >= 30700
  return Kokkos::is_finalized();
#else
  return false;
#endif
}

}  // namespace Loxos::Details
