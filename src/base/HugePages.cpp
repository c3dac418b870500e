#include "base/HugePages.hpp"

#include <cstdint>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace Loxos::Details {

bool adviseHugePages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  using Clock = HugePageSupply::Clock;
  constexpr std::size_t hugePage = std::size_t{2} << 20U;
  static HugePageSupply supply;
  if (bytes < 2 * hugePage || !supply.seemsGood(Clock::now())) {
    return false;
  }
  const std::size_t skipped = hugePage - reinterpret_cast<std::uintptr_t>(data) % hugePage;
  char* const first = static_cast<char*>(data) + skipped;
  if (madvise(first, hugePage, MADV_HUGEPAGE) != 0) {
    return false;
  }
  const Clock::time_point asked = Clock::now();
  *static_cast<volatile char*>(first) = 0;
  const Clock::time_point arrived = Clock::now();
  supply.noteArrival(asked, arrived);
  return supply.seemsGood(arrived) && madvise(first, bytes - skipped, MADV_HUGEPAGE) == 0;
#else
  return false;
#endif
}

void mapPagesAtOnce([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_POPULATE_WRITE
  constexpr std::size_t boundary = std::size_t{1} << 16U;  // a multiple of every size of small page
  const std::size_t skipped = boundary - reinterpret_cast<std::uintptr_t>(data) % boundary;
  constexpr std::size_t worthACall = std::size_t{1} << 20U;
  if (bytes > worthACall) {
    madvise(static_cast<char*>(data) + skipped, (bytes - skipped) / boundary * boundary, MADV_POPULATE_WRITE);
  }
#endif
}

}  // namespace Loxos::Details
