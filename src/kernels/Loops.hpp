#pragma once

#include "compat/Kokkos.hpp"
#include "kernels/Arrays.hpp"

/// Declares the iterations of the next loop independent.
#ifdef __CUDA_ARCH__
#define LOXOS_SIMD
#else
#define LOXOS_SIMD _Pragma("omp simd")
#endif

namespace Loxos::Details {

inline auto rangeOf(int count) {
  return Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<int>>(defaultInstance<ExecutionSpace>(),
                                                                     RangeBound{0}, RangeBound{count});
}

template <class T>
KOKKOS_INLINE_FUNCTION constexpr T smaller(T a, T b) {
  return b < a ? b : a;
}

template <class T>
KOKKOS_INLINE_FUNCTION constexpr T larger(T a, T b) {
  return a < b ? b : a;
}

KOKKOS_INLINE_FUNCTION constexpr int roundUp(int count, int multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

/// Where row `row` starts in a row-major block, without overflow.
KOKKOS_INLINE_FUNCTION constexpr std::ptrdiff_t startOf(int row, int stride) {
  return static_cast<std::ptrdiff_t>(row) * stride;
}

// Each body has a type of its own, so the labels below are built once and a launch allocates nothing.

template <class Body>
void forEach(const char* label, int count, const Body& body) {
  static const std::string name(label);
  if (count > 0) {
    Kokkos::parallel_for(name, rangeOf(count), body);
  }
}

/// The sum of term(i).
template <class T, class Term>
T sumOver(const char* label, int count, const Term& term) {
  static const std::string name(label);
  T total{};
  Kokkos::parallel_reduce(
      name, rangeOf(count), KOKKOS_LAMBDA(int i, T& sum) { sum += term(i); }, total);
  return total;
}

/// The largest of zero and term(i).
template <class T, class Term>
T maxOver(const char* label, int count, const Term& term) {
  static const std::string name(label);
  T largest{};
  Kokkos::parallel_reduce(
      name, rangeOf(count), KOKKOS_LAMBDA(int i, T& best) { best = larger<T>(best, term(i)); },
      Kokkos::Max<T>(largest));
  return larger(largest, T{});
}

/// The first i that passes the test, or -1.
template <class Test>
int findFirst(const char* label, int count, const Test& test) {
  const int fromEnd = maxOver<int>(
      label, count, KOKKOS_LAMBDA(int i) { return test(i) ? count - i : 0; });
  return fromEnd == 0 ? -1 : count - fromEnd;
}

/// count + 1 offsets, such that item i has size(i) places.
template <class Size>
Array<int> offsetsOf(const char* label, int count, const Size& size) {
  static const std::string name(label);
  auto offsets = uninitialized<int>(label, count + std::size_t{1});
  Kokkos::parallel_scan(
      name, rangeOf(count + 1), KOKKOS_LAMBDA(int i, int& sum, bool isFinal) {
        if (isFinal) {
          offsets(i) = sum;
        }
        sum += i < count ? static_cast<int>(size(i)) : 0;
      });
  return offsets;
}

/// The i that pass the test, ascending.
template <class Test>
Array<int> select(const char* label, int count, const Test& test) {
  const auto offsets = offsetsOf(label, count, test);
  auto chosen = uninitialized<int>(label, valueAt(offsets, count));
  forEach(
      label, count, KOKKOS_LAMBDA(int i) {
        if (offsets(i + 1) > offsets(i)) {
          chosen(offsets(i)) = i;
        }
      });
  return chosen;
}

/// The array of entry(i).
template <class T, class Entry>
Array<T> tabulate(const char* label, int count, const Entry& entry) {
  auto array = uninitialized<T>(label, count);
  forEach(
      label, count, KOKKOS_LAMBDA(int i) { array(i) = entry(i); });
  return array;
}

}  // namespace Loxos::Details
