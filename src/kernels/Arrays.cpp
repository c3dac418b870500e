#include "kernels/Arrays.hpp"

#include <cstdint>
#include <type_traits>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace Loxos::Details {

void adviseHugePages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 4096;
  constexpr std::size_t worthwhile = std::size_t{4} << 20U;
  if (std::is_same_v<Device::memory_space, Kokkos::HostSpace> && bytes >= worthwhile) {
    const std::size_t skipped = page - reinterpret_cast<std::uintptr_t>(data) % page;
    madvise(static_cast<char*>(data) + skipped, bytes - skipped, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace Loxos::Details
