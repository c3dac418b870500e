#include "kernels/Arrays.hpp"

#include <cstdint>
#include <type_traits>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace Loxos::Details {
namespace {

template <class To, class From>
void copyBetween(void* to, const void* from, std::size_t bytes) {
  Kokkos::deep_copy(
      Kokkos::View<char*, To, Kokkos::MemoryUnmanaged>(static_cast<char*>(to), bytes),
      Kokkos::View<const char*, From, Kokkos::MemoryUnmanaged>(static_cast<const char*>(from), bytes));
}

}  // namespace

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

void copyBytes(void* to, const void* from, std::size_t bytes, Transport transport) {
  using Space = Device::memory_space;
  switch (transport) {
    case Transport::OnDevice:
      return copyBetween<Space, Space>(to, from, bytes);
    case Transport::ToDevice:
      return copyBetween<Space, Kokkos::HostSpace>(to, from, bytes);
    case Transport::ToHost:
      return copyBetween<Kokkos::HostSpace, Space>(to, from, bytes);
  }
}

}  // namespace Loxos::Details
