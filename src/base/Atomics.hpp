#pragma once

// For counters and marks that the threads of one kernel share. Kokkos 3 has no atomic load.
namespace Loxos::Details {

/// Returns the value before.
inline int fetchAndAdd(int& shared, int change) {
  return __atomic_fetch_add(&shared, change, __ATOMIC_RELAXED);
}

/// Most calls only read, so that threads seldom take a cache line from each other.
inline void raiseTo(int& shared, int value) {
  int seen = __atomic_load_n(&shared, __ATOMIC_RELAXED);
  while (seen < value &&
         !__atomic_compare_exchange_n(&shared, &seen, value, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
  }
}

}  // namespace Loxos::Details
