#pragma once

#include <Kokkos_Core.hpp>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace Loxos::Details {

using ExecutionSpace = Kokkos::DefaultExecutionSpace;
using Device = Kokkos::Device<ExecutionSpace, ExecutionSpace::memory_space>;
using GlobalId = long long;

template <class T>
using Array = Kokkos::View<T*, Device>;

/// Asks the system to back a large host allocation with huge pages: first touch is otherwise
/// a large share of the setup.
void adviseHugePages(void* data, std::size_t bytes);

template <class T>
Array<T> uninitialized(const char* label, std::size_t count) {
  Array<T> array(Kokkos::view_alloc(std::string(label), Kokkos::WithoutInitializing), count);
  adviseHugePages(array.data(), count * sizeof(T));
  return array;
}

template <class T>
Array<T> filled(const char* label, std::size_t count, T value) {
  auto array = uninitialized<T>(label, count);
  Kokkos::deep_copy(array, value);
  return array;
}

template <class T>
Array<T> zeros(const char* label, std::size_t count) {
  return filled<T>(label, count, T{});
}

template <class T>
Array<T> slice(const Array<T>& array, std::size_t begin, std::size_t end) {
  return Kokkos::subview(array, std::make_pair(begin, end));
}

/// A copy of the first `kept` entries in an array of `count`; the rest is unset.
template <class T>
Array<T> resized(const Array<T>& array, std::size_t kept, std::size_t count) {
  auto copy = uninitialized<T>("Loxos::copy", count);
  Kokkos::deep_copy(slice(copy, 0, kept), slice(array, 0, kept));
  return copy;
}

template <class T>
Array<T> copyOf(const Array<T>& array) {
  return resized(array, array.size(), array.size());
}

template <class T>
int length(const Array<T>& array) {
  return static_cast<int>(array.size());
}

/// Readable on the host; no copy is made where the array already is.
template <class T>
auto onHost(const Array<T>& array) {
  return Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), array);
}

template <class T>
using HostSpan = Kokkos::View<T*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;

template <class T>
std::vector<T> toVector(const Array<T>& array) {
  std::vector<T> values(array.size());
  Kokkos::deep_copy(HostSpan<T>(values.data(), values.size()), array);
  return values;
}

template <class T>
Array<T> toArray(const char* label, const std::vector<T>& values) {
  auto array = uninitialized<T>(label, values.size());
  Kokkos::deep_copy(array, HostSpan<const T>(values.data(), values.size()));
  return array;
}

template <class T>
T valueAt(const Array<T>& array, std::size_t index) {
  T value{};
  Kokkos::deep_copy(value, Kokkos::subview(array, index));
  return value;
}

}  // namespace Loxos::Details
