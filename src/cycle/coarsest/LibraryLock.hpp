#pragma once

#include <pthread.h>

#include <mutex>

namespace Loxos::Details {

/// MUMPS and METIS have global state, so threads take turns in them. So does fork(), or its child would
/// inherit that state half changed, and a lock that no thread of its own can release.
inline std::mutex& libraryLock() {
  static std::mutex lock;
  [[maybe_unused]] static const int registered =
      pthread_atfork([] { lock.lock(); }, [] { lock.unlock(); }, [] { lock.unlock(); });
  return lock;
}

}  // namespace Loxos::Details
