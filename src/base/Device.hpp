#pragma once

#include <climits>
#include <cstdint>

#include "base/Arrays.hpp"
#include "base/Kernels.hpp"

// What the portable kernels run on. Launches and copies keep their order, since all use one instance of the
// space.
namespace Loxos::Details {

using DeviceSpace = Kokkos::DefaultExecutionSpace;
constexpr bool deviceIsHost = std::is_same_v<DeviceSpace, ExecutionSpace>;

/// The threads of a GPU that run in step. Their reads coalesce if they are to neighbouring addresses.
constexpr int warpWidth = 32;

/// Calls body(i) for i from 0 to count - 1, and returns without waiting. The label begins with
/// "Loxos::Device::". The body may hold only numbers, and pointers into DeviceArrays.
template <class Body>
void forEachOnDevice(const char* label, int count, const Body& body) {
  forEachIn<DeviceSpace>(label, count, body);
}

template <class Body>
struct ByNumber {
  Body body;
  int firstRow;
  int width;

  KOKKOS_INLINE_FUNCTION void operator()(int k) const {
    body(firstRow + (width == 1 ? k : k / width), startOf(firstRow, width) + k);
  }
};

/// Calls body(row, k) for each number k of a block that is stored row by row, with one to a work item.
template <class Body>
void forNumbersOnDevice(const char* label, int numRows, int width, const Body& body) {
  for (int first = 0, count = 0; first < numRows; first += count) {
    count = min(numRows - first, INT_MAX / 2 / width);
    forEachOnDevice(label, count * width, ByNumber<Body>{body, first, width});
  }
}

void waitForKernels();

// Both wait until the bytes have arrived.
void copyToDevice(void* to, const void* from, std::size_t bytes);
void copyToHost(void* to, const void* from, std::size_t bytes);

/// Untyped memory on the device. Copies share it.
class DeviceBytes {
 public:
  /// Not a constant, so that a test can give each array pages of its own, and protect them.
  static inline std::size_t alignment = 256;

  DeviceBytes() = default;
  explicit DeviceBytes(std::size_t size);

  void* data() const { return data_; }

 private:
  Kokkos::View<char*, DeviceSpace::memory_space> owner_;
  void* data_ = nullptr;
};

/// It has no operator for its entries, so that host code cannot read them by accident. Copies share them.
template <class T>
class DeviceArray {
 public:
  DeviceArray() = default;
  /// The entries are unset.
  explicit DeviceArray(std::size_t size) : bytes_(size * sizeof(T)), size_(size) {}
  explicit DeviceArray(const Array<T>& entries) : DeviceArray(entries.size()) {
    copyToDevice(data(), entries.data(), size_ * sizeof(T));
  }

  T* data() const { return static_cast<T*>(bytes_.data()); }
  std::size_t size() const { return size_; }

  Array<T> toHost() const {
    auto copy = uninitialized<T>("Loxos::fromDevice", size_);
    copyToHost(copy.data(), data(), size_ * sizeof(T));
    return copy;
  }

 private:
  DeviceBytes bytes_;
  std::size_t size_ = 0;
};

}  // namespace Loxos::Details
