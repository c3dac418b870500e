#pragma once

#include <Kokkos_Macros.hpp>
#include <cstring>
#include <utility>

#define LOXOS_INLINE_LAMBDA __attribute__((always_inline))
#define LOXOS_INLINE inline __attribute__((always_inline))
/// Inlines a function that the portable kernels share with the host's.
#define LOXOS_LANE_FUNCTION KOKKOS_INLINE_FUNCTION __attribute__((always_inline))

#ifdef __NVCC__
#define LOXOS_UNROLL(count)  // nvcc does not know GCC's pragma
#else
#define LOXOS_PRAGMA(text) _Pragma(#text)
#define LOXOS_UNROLL(count) LOXOS_PRAGMA(GCC unroll count)
#endif

/// For a LOXOS_LANE_FUNCTION that host code also calls with lambdas of its own.
#ifdef __NVCC__
#define LOXOS_TAKES_HOST_LAMBDAS _Pragma("nv_exec_check_disable")
#else
#define LOXOS_TAKES_HOST_LAMBDAS
#endif

// Short vectors in registers. The kernels spell their vector code out with these, because compilers turn
// the equivalent loops into gather instructions, which on many processors are slower than scalar loads.
// Kokkos's own SIMD types need Kokkos 4.
namespace Loxos::Details {

#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
constexpr int registerBytes = 0;  // device code has no vector types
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

/// `Size` numbers in registers of at most `Bytes`. The layout depends on the instruction set, so no Pack may
/// pass between the core and code outside it. A pack of one is a plain number, as the portable kernels use
/// it.
template <class T, int Size, int Bytes = 64>
class Pack {
  static constexpr int lanes =
      Size == 1 || registerBytes == 0 ? 1 : (Bytes < registerBytes ? Bytes : registerBytes) / sizeof(T);
  static constexpr int parts = Size / lanes;
  using Register = typename RegisterOf<T, lanes>::Type;
  using Lanes = std::make_integer_sequence<int, lanes>;
  using Parts = std::make_integer_sequence<int, parts>;

 public:
  /// Zeros.
  Pack() = default;

  /// Lane l is entry(l).
  template <class Entry>
  LOXOS_LANE_FUNCTION static Pack of(const Entry& entry) {
    return build([&](int part) LOXOS_INLINE_LAMBDA { return registerOf(entry, part * lanes, Lanes()); },
                 Parts());
  }

  LOXOS_LANE_FUNCTION static Pack all(T value) {
    return of([value](int) { return value; });
  }

  template <class Source>
  LOXOS_LANE_FUNCTION static Pack load(const Source* from) {
    return of([from](int l) { return from[l]; });
  }

  LOXOS_LANE_FUNCTION static Pack load(const T* from) {
    return build([from](int part) { return *reinterpret_cast<const Unaligned*>(from + part * lanes); },
                 Parts());
  }

  LOXOS_LANE_FUNCTION void store(T* to) const { storeParts(to, Parts()); }

  LOXOS_LANE_FUNCTION T operator[](int l) const {
    if constexpr (lanes == 1) {
      return part_[l];
    } else {
      return part_[l / lanes][l % lanes];
    }
  }

  LOXOS_LANE_FUNCTION T sum() const {
    T total = 0;
    for (int l = 0; l < Size; ++l) {
      total += (*this)[l];
    }
    return total;
  }

  /// Lane l is the sum of packs[l]. Together they cost a third of what they would one by one.
  LOXOS_LANE_FUNCTION static Pack sumsOf(const Pack* packs) {
    static_assert(Size == 1 || Size == 8);
    if constexpr (Size == 1) {
      return packs[0];
    } else {
      // The cheapest shuffles come first, when there is most to shuffle: 4 lanes away is another register.
      const auto two = [&](int k) LOXOS_INLINE_LAMBDA { return foldTogether<4>(packs[k], packs[k + 4]); };
      return foldTogether<2>(foldTogether<1>(two(0), two(1)), foldTogether<1>(two(2), two(3)));
    }
  }

  /// Lane by lane, a > b ? value : otherwise.
  LOXOS_LANE_FUNCTION friend Pack whereGreater(const Pack& a, const Pack& b, const Pack& value,
                                               const Pack& otherwise) {
    return build([&](int p) { return a.part_[p] > b.part_[p] ? value.part_[p] : otherwise.part_[p]; },
                 Parts());
  }
  LOXOS_LANE_FUNCTION friend Pack max(const Pack& a, const Pack& b) { return whereGreater(b, a, b, a); }
  LOXOS_LANE_FUNCTION friend Pack min(const Pack& a, const Pack& b) { return whereGreater(a, b, b, a); }

  LOXOS_LANE_FUNCTION friend Pack operator+(const Pack& a, const Pack& b) {
    return build([&](int p) { return a.part_[p] + b.part_[p]; }, Parts());
  }
  LOXOS_LANE_FUNCTION friend Pack operator-(const Pack& a, const Pack& b) {
    return build([&](int p) { return a.part_[p] - b.part_[p]; }, Parts());
  }
  LOXOS_LANE_FUNCTION friend Pack operator*(const Pack& a, const Pack& b) {
    return build([&](int p) { return a.part_[p] * b.part_[p]; }, Parts());
  }
  LOXOS_LANE_FUNCTION friend Pack operator/(const Pack& a, const Pack& b) {
    return build([&](int p) { return a.part_[p] / b.part_[p]; }, Parts());
  }
  LOXOS_LANE_FUNCTION friend Pack operator*(T factor, const Pack& a) {
    return build([&](int p) { return factor * a.part_[p]; }, Parts());
  }
  LOXOS_LANE_FUNCTION Pack& operator+=(const Pack& other) { return *this = *this + other; }

 private:
  // NOLINTNEXTLINE(modernize-use-using): as above
  typedef Register Unaligned __attribute__((aligned(sizeof(T))));

  template <class MakePart, int... P>
  LOXOS_LANE_FUNCTION static Pack build(const MakePart& makePart,
                                        std::integer_sequence<int, P...> /*parts*/) {
    Pack pack;
    ((pack.part_[P] = makePart(P)), ...);
    return pack;
  }

  LOXOS_TAKES_HOST_LAMBDAS
  template <class Entry, int... L>
  LOXOS_LANE_FUNCTION static Register registerOf(const Entry& entry, int first,
                                                 std::integer_sequence<int, L...> /*lanes*/) {
    return Register{static_cast<T>(entry(first + L))...};
  }

  template <int... P>
  LOXOS_LANE_FUNCTION void storeParts(T* to, std::integer_sequence<int, P...> /*parts*/) const {
    ((*reinterpret_cast<Unaligned*>(to + P * lanes) = part_[P]), ...);
  }

  /// Adds the lanes that are `Distance` apart. The sums of `low` take the first lane of each pair.
  template <int Distance>
  LOXOS_LANE_FUNCTION static Pack foldTogether(const Pack& low, const Pack& high) {
    const auto lane = [&](int l, int side) LOXOS_INLINE_LAMBDA {
      return ((l & Distance) == 0 ? low : high)[(l & ~Distance) + side];
    };
    return of([&](int l) { return lane(l, 0); }) + of([&](int l) { return lane(l, Distance); });
  }

  Register part_[parts] = {};
};

/// Asks for memory that a stream will reach soon.
LOXOS_INLINE void prefetch(const void* address) {
  __builtin_prefetch(address);
}

/// Prefetches only into the second-level cache, which can wait for many more lines at once than the first.
LOXOS_INLINE void prefetchFar(const void* address) {
  __builtin_prefetch(address, 0, 2);
}

}  // namespace Loxos::Details
