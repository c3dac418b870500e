#include "c/KokkosUse.hpp"

#include <atomic>
#include <cstdlib>
#include <mutex>

#include "Loxos_Error.hpp"
#include "base/KokkosVersions.hpp"

namespace Loxos::Details {
namespace {

std::atomic<int> numUses{0};

void endKokkos() {
  // A solver that is still alive may be destroyed later, and needs Kokkos for that.
  if (numUses == 0 && Kokkos::is_initialized()) {
    Kokkos::finalize();
  }
}

}  // namespace

KokkosUse::KokkosUse() {
  static std::mutex starting;
  const std::scoped_lock lock(starting);
  if (kokkosHasEnded()) {
    throw Error("Loxos: the program has finalized Kokkos, which cannot be started again.");
  }
  if (!Kokkos::is_initialized()) {
    Kokkos::initialize();
    static_cast<void>(std::atexit(endKokkos));
  }
  ++numUses;
}

KokkosUse::~KokkosUse() {
  --numUses;
}

}  // namespace Loxos::Details
