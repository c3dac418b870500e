#include "base/Memory.hpp"

#include <algorithm>
#include <atomic>
#include <new>

#include "base/FreeMemory.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

// NOLINTNEXTLINE(readability-identifier-naming): LAPACK's name
extern "C" void dpotrf_(const char* triangle, const int* n, double* a, const int* stride, int* info,
                        std::size_t triangleLength);

namespace Loxos::Details {
namespace {

std::atomic<bool> hasBlasWorkspace{false};

/// What the allocator counts as free, but has handed back to the system.
std::atomic<double> releasedBytes{0};

double freeBytesOfAllocator() {
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 33
  return static_cast<double>(mallinfo2().fordblks);
#else
  return 0;
#endif
}

}  // namespace

void releaseFreedMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  releasedBytes = freeBytesOfAllocator();
}

double bytesKeptByAllocator() {
  const double free = freeBytesOfAllocator();
  releasedBytes = std::min<double>(releasedBytes, free);
  return free - releasedBytes;
}

double unclaimedBlasWorkspace() {
  constexpr double ofOpenBlas = 130.0 * 1024 * 1024;
  return hasBlasWorkspace ? 0.0 : ofOpenBlas;
}

void claimBlasWorkspace() {
  if (hasBlasWorkspace) {
    return;
  }
  if (addressSpaceLeft() < unclaimedBlasWorkspace()) {
    throw std::bad_alloc();
  }
  const int one = 1;
  double entry = 1;
  int info = 0;
  dpotrf_("U", &one, &entry, &one, &info, 1);
  hasBlasWorkspace = true;
}

}  // namespace Loxos::Details
