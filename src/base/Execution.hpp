#pragma once

#include <Kokkos_Core.hpp>
#include <cstddef>
#include <string>

#include "base/KokkosVersions.hpp"

/// Declares the iterations of the next loop independent, or so but for adding to a sum.
#ifdef __CUDA_ARCH__
#define LOXOS_SIMD
#define LOXOS_SIMD_SUM(sum)
#else
#define LOXOS_SIMD _Pragma("omp simd")
#define LOXOS_PRAGMA_OF(text) _Pragma(#text)
#define LOXOS_SIMD_SUM(...) LOXOS_PRAGMA_OF(omp simd reduction(+ : __VA_ARGS__))
#endif

namespace Loxos::Details {

/// Where all but the portable kernels run. They are shaped for CPU threads, so this is never a GPU.
using ExecutionSpace = Kokkos::DefaultHostExecutionSpace;

template <class T>
KOKKOS_INLINE_FUNCTION constexpr T min(T a, T b) {
  return b < a ? b : a;
}

template <class T>
KOKKOS_INLINE_FUNCTION constexpr T max(T a, T b) {
  return a < b ? b : a;
}

KOKKOS_INLINE_FUNCTION constexpr int roundUp(int count, int multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

/// Where row `row` starts in a row-major block, without overflow.
KOKKOS_INLINE_FUNCTION constexpr std::ptrdiff_t startOf(int row, int stride) {
  return static_cast<std::ptrdiff_t>(row) * stride;
}

/// Kokkos 5 copies the label of a launch to the heap, so it is passed only when a profiling tool is there to
/// read it. A launch then allocates nothing.
inline std::string labelForTools(const char* label) {
  return Kokkos::Profiling::profileLibraryLoaded() ? label : "Loxos";
}

template <class Space, class Body>
void forEachIn(const char* label, int count, const Body& body) {
  using Range = Kokkos::RangePolicy<Space, Kokkos::IndexType<int>>;
  if (count > 0) {
    Kokkos::parallel_for(labelForTools(label),
                         Range(defaultInstance<Space>(), RangeBound{0}, RangeBound{count}), body);
  }
}

/// Calls body(i) for i from 0 to count - 1, on all threads of the host.
template <class Body>
void forEach(const char* label, int count, const Body& body) {
  forEachIn<ExecutionSpace>(label, count, body);
}

}  // namespace Loxos::Details
