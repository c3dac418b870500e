#pragma once

#include <cfenv>

namespace Loxos::Details {

/// While it lives, floating-point exceptions are not trapped, by this thread or by Kokkos's host threads. The
/// vector kernels compute in all lanes and then mask the result, so they raise exceptions that mean nothing.
/// Afterwards this thread has its earlier flags too.
class SuspendedTraps {
 public:
  SuspendedTraps();
  ~SuspendedTraps();
  SuspendedTraps(const SuspendedTraps&) = delete;
  SuspendedTraps& operator=(const SuspendedTraps&) = delete;

 private:
  std::fenv_t environment_{};
  int traps_ = 0;  ///< of this thread
};

}  // namespace Loxos::Details
