#pragma once

namespace Loxos::Details {

/// While one lives, Kokkos runs. If the program has not started Kokkos, the first does. Kokkos cannot start
/// twice, so it then runs until the program exits.
class KokkosUse {
 public:
  KokkosUse();
  ~KokkosUse();
  KokkosUse(const KokkosUse&) = delete;
  KokkosUse& operator=(const KokkosUse&) = delete;
};

}  // namespace Loxos::Details
