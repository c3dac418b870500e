#pragma once

#include <Kokkos_Core.hpp>
#include <cstddef>
#include <string>

#include "base/KokkosVersions.hpp"

/// Declares the iterations of the next loop independent.
#define LOXOS_SIMD _Pragma("omp simd")

namespace Loxos::Details {

/// Where all of the core runs. Its kernels are shaped for CPU threads, so this is never a GPU.
using ExecutionSpace = Kokkos::DefaultHostExecutionSpace;

template <class T>
constexpr T smaller(T a, T b) {
  return b < a ? b : a;
}

template <class T>
constexpr T larger(T a, T b) {
  return a < b ? b : a;
}

constexpr int roundUp(int count, int multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

/// Where row `row` starts in a row-major block, without overflow.
constexpr std::ptrdiff_t startOf(int row, int stride) {
  return static_cast<std::ptrdiff_t>(row) * stride;
}

/// Calls body(i) for i from 0 to count - 1, on all threads. A launch allocates nothing: Kokkos 5 copies its
/// label to the heap, so the label is passed only when a profiling tool is there to read it.
template <class Body>
void forEach(const char* label, int count, const Body& body) {
  using Range = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<int>>;
  if (count > 0) {
    const std::string name(Kokkos::Profiling::profileLibraryLoaded() ? label : "Loxos");
    Kokkos::parallel_for(name, Range(defaultInstance<ExecutionSpace>(), RangeBound{0}, RangeBound{count}),
                         body);
  }
}

}  // namespace Loxos::Details
