#include "base/Device.hpp"

namespace Loxos::Details {
namespace {

template <class ToSpace, class FromSpace>
void copyBetween(void* to, const void* from, std::size_t bytes) {
  using Unmanaged = Kokkos::MemoryTraits<Kokkos::Unmanaged>;
  if (bytes > 0) {
    Kokkos::deep_copy(defaultInstance<DeviceSpace>(),
                      Kokkos::View<char*, ToSpace, Unmanaged>(static_cast<char*>(to), bytes),
                      Kokkos::View<const char*, FromSpace, Unmanaged>(static_cast<const char*>(from), bytes));
    waitForKernels();
  }
}

}  // namespace

std::optional<bool> pretendedGpu;

bool hasGpu() {
  return pretendedGpu.value_or(!deviceIsHost);
}

void waitForKernels() {
  defaultInstance<DeviceSpace>().fence();
}

void copyToDevice(void* to, const void* from, std::size_t bytes) {
  copyBetween<DeviceSpace::memory_space, Kokkos::HostSpace>(to, from, bytes);
}

void copyToHost(void* to, const void* from, std::size_t bytes) {
  copyBetween<Kokkos::HostSpace, DeviceSpace::memory_space>(to, from, bytes);
}

DeviceBytes::DeviceBytes(std::size_t size) {
  try {
    owner_ =
        decltype(owner_)(Kokkos::view_alloc(std::string("Loxos::Device::array"), Kokkos::WithoutInitializing),
                         size + 2 * alignment);
  } catch (const std::runtime_error& cause) {
    throw OutOfMemory(cause);
  }
  data_ = owner_.data() + (alignment - reinterpret_cast<std::uintptr_t>(owner_.data()) % alignment);
}

}  // namespace Loxos::Details
