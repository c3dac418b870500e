#pragma once

#include <Kokkos_Macros.hpp>
#include <cstring>
#include <utility>

// Short vectors in registers. The kernels spell their vector code out with these, because compilers turn
// the equivalent loops into gather instructions, which on many processors are slower than scalar loads.
// Kokkos's own SIMD types need Kokkos 4.
namespace Loxos::Details {

#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__) || \
    !defined(__GNUC__)
constexpr int registerBytes = 0;
#elif defined(__AVX512F__)
constexpr int registerBytes = 64;
#elif defined(__AVX__)
constexpr int registerBytes = 32;
#else
constexpr int registerBytes = 16;
#endif

template <class T, int Lanes>
struct RegisterOf {
  // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from an alias
  typedef T Type __attribute__((vector_size(Lanes * sizeof(T))));
};

template <class T>
struct RegisterOf<T, 1> {
  using Type = T;
};

/// `Size` numbers in registers of at most `Bytes`.
template <class T, int Size, int Bytes = 64>
class Pack {
  static constexpr int lanes =
      registerBytes == 0 ? 1 : (Bytes < registerBytes ? Bytes : registerBytes) / sizeof(T);
  static constexpr int parts = Size / lanes;
  using Register = typename RegisterOf<T, lanes>::Type;
  using Lanes = std::make_integer_sequence<int, lanes>;
  using Parts = std::make_integer_sequence<int, parts>;

 public:
  /// Zeros.
  Pack() = default;

  /// Lane l is entry(l).
  template <class Entry>
  KOKKOS_FORCEINLINE_FUNCTION static Pack of(const Entry& entry) {
    return build([&](int part) { return registerOf(entry, part * lanes, Lanes()); }, Parts());
  }

  KOKKOS_FORCEINLINE_FUNCTION static Pack all(T value) {
    return of([value](int) { return value; });
  }

  template <class Source>
  KOKKOS_FORCEINLINE_FUNCTION static Pack load(const Source* from) {
    return of([from](int l) { return from[l]; });
  }

  KOKKOS_FORCEINLINE_FUNCTION static Pack load(const T* from) {
    return build([from](int part) { return *reinterpret_cast<const Unaligned*>(from + part * lanes); },
                 Parts());
  }

  KOKKOS_FORCEINLINE_FUNCTION void store(T* to) const { storeParts(to, Parts()); }

  KOKKOS_FORCEINLINE_FUNCTION T operator[](int l) const {
    if constexpr (lanes == 1) {
      return part_[l];
    } else {
      return part_[l / lanes][l % lanes];
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION T sum() const {
    T total = 0;
    for (int l = 0; l < Size; ++l) {
      total += (*this)[l];
    }
    return total;
  }

  /// Lane l is the sum of packs[l]. Together they cost a third of what they would one by one.
  template <int Count = Size>
  KOKKOS_FORCEINLINE_FUNCTION static Pack sumsOf(const Pack* packs) {
    if constexpr (Count == 1) {
      return packs[0];
    } else {
      const Pack low = sumsOf<Count / 2>(packs);
      const Pack high = sumsOf<Count / 2>(packs + Count / 2);
      return everyOtherLane<0>(low, high) + everyOtherLane<1>(low, high);
    }
  }

  /// Lane by lane, a > b ? value : otherwise.
  KOKKOS_FORCEINLINE_FUNCTION friend Pack whereGreater(const Pack& a, const Pack& b, const Pack& value,
                                                       const Pack& otherwise) {
    return build([&](int p) { return a.part_[p] > b.part_[p] ? value.part_[p] : otherwise.part_[p]; },
                 Parts());
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Pack larger(const Pack& a, const Pack& b) {
    return whereGreater(b, a, b, a);
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Pack smaller(const Pack& a, const Pack& b) {
    return whereGreater(a, b, b, a);
  }

  KOKKOS_FORCEINLINE_FUNCTION friend Pack operator+(const Pack& a, const Pack& b) {
    return build([&](int p) { return a.part_[p] + b.part_[p]; }, Parts());
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Pack operator-(const Pack& a, const Pack& b) {
    return build([&](int p) { return a.part_[p] - b.part_[p]; }, Parts());
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Pack operator*(const Pack& a, const Pack& b) {
    return build([&](int p) { return a.part_[p] * b.part_[p]; }, Parts());
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Pack operator/(const Pack& a, const Pack& b) {
    return build([&](int p) { return a.part_[p] / b.part_[p]; }, Parts());
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Pack operator*(T factor, const Pack& a) {
    return build([&](int p) { return factor * a.part_[p]; }, Parts());
  }
  KOKKOS_FORCEINLINE_FUNCTION Pack& operator+=(const Pack& other) { return *this = *this + other; }

 private:
  // NOLINTNEXTLINE(modernize-use-using): as above
  typedef Register Unaligned __attribute__((aligned(sizeof(T))));

  template <class MakePart, int... P>
  KOKKOS_FORCEINLINE_FUNCTION static Pack build(const MakePart& makePart,
                                                std::integer_sequence<int, P...> /*parts*/) {
    Pack pack;
    ((pack.part_[P] = makePart(P)), ...);
    return pack;
  }

  template <class Entry, int... L>
  KOKKOS_FORCEINLINE_FUNCTION static Register registerOf(const Entry& entry, int first,
                                                         std::integer_sequence<int, L...> /*lanes*/) {
    return Register{static_cast<T>(entry(first + L))...};
  }

  template <int... P>
  KOKKOS_FORCEINLINE_FUNCTION void storeParts(T* to, std::integer_sequence<int, P...> /*parts*/) const {
    ((*reinterpret_cast<Unaligned*>(to + P * lanes) = part_[P]), ...);
  }

  template <int First>
  KOKKOS_FORCEINLINE_FUNCTION static Pack everyOtherLane(const Pack& low, const Pack& high) {
    return of([&](int l) { return 2 * l < Size ? low[2 * l + First] : high[2 * l + First - Size]; });
  }

  Register part_[parts] = {};
};

/// Asks for memory that a stream will reach soon.
KOKKOS_FORCEINLINE_FUNCTION void prefetch([[maybe_unused]] const void* address) {
  if constexpr (registerBytes > 0) {
    __builtin_prefetch(address);
  }
}

}  // namespace Loxos::Details
