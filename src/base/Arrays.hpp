#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "base/Execution.hpp"
#include "base/HugePages.hpp"

namespace Loxos::Details {

using GlobalId = long long;

template <class T>
using Array = Kokkos::View<T*, Kokkos::Device<ExecutionSpace, Kokkos::HostSpace>>;

/// Kokkos reports a failed allocation as a std::runtime_error, which a caller cannot tell from others.
class OutOfMemory : public std::bad_alloc {
 public:
  explicit OutOfMemory(const std::runtime_error& cause)
      : cause_(std::make_shared<std::string>(cause.what())) {}
  const char* what() const noexcept override { return cause_->c_str(); }

 private:
  std::shared_ptr<const std::string> cause_;  ///< shared, so that copying cannot throw
};

/// Calls work(begin, end) on pieces of a range that may be longer than an int counts.
template <class Work>
void forPieces(const char* label, std::size_t count, const Work& work) {
  constexpr std::size_t piece = 1U << 16U;
  forEach(label, static_cast<int>((count + piece - 1) / piece),
          [&](int k) { work(k * piece, min(k * piece + piece, count)); });
}

/// On all threads, so that each is the first to touch its share.
void copyBytes(void* to, const void* from, std::size_t bytes);

/// Overwrites the start of `to`.
template <class T>
void copyInto(const Array<T>& to, const Array<T>& from) {
  copyBytes(to.data(), from.data(), from.size() * sizeof(T));
}

/// For an array that may stay nearly untouched, and then takes next to no memory.
template <class T>
Array<T> sparselyUsed(const char* label, std::size_t count) {
  try {
    return Array<T>(Kokkos::view_alloc(std::string(label), Kokkos::WithoutInitializing), count);
  } catch (const std::runtime_error& cause) {
    throw OutOfMemory(cause);
  }
}

/// For an array that is filled from its start, but perhaps not to its end.
template <class T>
Array<T> partlyUsed(const char* label, std::size_t count) {
  auto array = sparselyUsed<T>(label, count);
  adviseHugePages(array.data(), count * sizeof(T));
  return array;
}

template <class T>
Array<T> uninitialized(const char* label, std::size_t count) {
  auto array = sparselyUsed<T>(label, count);
  // With several threads, each must be the first to touch its share, so that the pages lie near it.
  if (!adviseHugePages(array.data(), count * sizeof(T)) &&
      defaultInstance<ExecutionSpace>().concurrency() == 1) {
    mapPagesAtOnce(array.data(), count * sizeof(T));
  }
  return array;
}

template <class T>
Array<T> filled(const char* label, std::size_t count, T value) {
  auto array = uninitialized<T>(label, count);
  T* data = array.data();
  forPieces("Loxos::fill", count,
            [=](std::size_t begin, std::size_t end) { std::fill(data + begin, data + end, value); });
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

template <class T>
std::vector<T> toVector(const Array<T>& array) {
  return std::vector<T>(array.data(), array.data() + array.size());
}

template <class T>
Array<T> toArray(const char* label, const std::vector<T>& values) {
  auto array = uninitialized<T>(label, values.size());
  copyBytes(array.data(), values.data(), values.size() * sizeof(T));
  return array;
}

}  // namespace Loxos::Details
