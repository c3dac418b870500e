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

enum class Transport { OnDevice, ToDevice, ToHost };

/// Kokkos::deep_copy, compiled once: each of its instances takes the compiler seconds.
void copyBytes(void* to, const void* from, std::size_t bytes, Transport transport);

/// Overwrites the start of `to`.
template <class T>
void copyInto(const Array<T>& to, const Array<T>& from) {
  copyBytes(to.data(), from.data(), from.size() * sizeof(T), Transport::OnDevice);
}

template <class T>
Array<T> uninitialized(const char* label, std::size_t count) {
  Array<T> array(Kokkos::view_alloc(std::string(label), Kokkos::WithoutInitializing), count);
  adviseHugePages(array.data(), count * sizeof(T));
  return array;
}

template <class T>
Array<T> filled(const char* label, std::size_t count, T value) {
  auto array = uninitialized<T>(label, count);
  T* data = array.data();
  Kokkos::parallel_for(
      "Loxos::fill", Kokkos::RangePolicy<ExecutionSpace>(0, count),
      KOKKOS_LAMBDA(std::size_t k) { data[k] = value; });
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
  copyInto(copy, slice(array, 0, kept));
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

// These two do nothing where the mirror is the array itself.

template <class T>
void updateMirror(const typename Array<T>::HostMirror& mirror, const Array<T>& array) {
  if (mirror.data() != array.data()) {
    copyBytes(mirror.data(), array.data(), array.size() * sizeof(T), Transport::ToHost);
  }
}

template <class T>
void updateFromMirror(const Array<T>& array, const typename Array<T>::HostMirror& mirror) {
  if (mirror.data() != array.data()) {
    copyBytes(array.data(), mirror.data(), array.size() * sizeof(T), Transport::ToDevice);
  }
}

template <class T>
std::vector<T> toVector(const Array<T>& array) {
  std::vector<T> values(array.size());
  copyBytes(values.data(), array.data(), array.size() * sizeof(T), Transport::ToHost);
  return values;
}

template <class T>
Array<T> toArray(const char* label, const std::vector<T>& values) {
  auto array = uninitialized<T>(label, values.size());
  copyBytes(array.data(), values.data(), values.size() * sizeof(T), Transport::ToDevice);
  return array;
}

template <class T>
T valueAt(const Array<T>& array, std::size_t index) {
  T value{};
  copyBytes(&value, array.data() + index, sizeof(T), Transport::ToHost);
  return value;
}

}  // namespace Loxos::Details
