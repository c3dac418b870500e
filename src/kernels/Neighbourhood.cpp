#include "kernels/Neighbourhood.hpp"

#include <cmath>

#include "kernels/RowBuilder.hpp"

namespace Loxos::Details {

namespace {

/// Keeps the `Size` largest numbers, descending.
template <int Size>
struct Leaders {
  float value[Size] = {};

  KOKKOS_FORCEINLINE_FUNCTION void offer(float candidate) {
#pragma GCC unroll 32
    for (int t = 0; t < Size; ++t) {
      const float lower = smaller(candidate, value[t]);
      value[t] = larger(value[t], candidate);
      candidate = lower;
    }
  }
};

template <int MostKept>
SparseRows strongestCouplingsAs(const SparseRows& A, const Array<float>& smooth, const Array<bool>& excluded,
                                int kept) {
  constexpr float positiveShare =
      0.01F;  // positive couplings cross the strong direction; they are a last resort
  constexpr float nearTie = 0.6F;
  constexpr float negligible = 0.1F;
  const Chunks chunks(A.numRows());
  const ChunkScratch<float> scratch(chunks, longestRow(A));
  return buildRows(
      "Loxos::Search::strongestCouplings", chunks, Content::Pattern, A.numEntries(),
      KOKKOS_LAMBDA(int chunk, int i, RowWriter& out) {
        if (excluded(i)) {
          return;
        }
        const RowView row = A.row(i);
        float* coupling = scratch.of(chunk);
        const float sign = smooth(i) < 0 ? 1.0F : -1.0F;
        Leaders<MostKept> leaders;
        for (int k = 0; k < row.size; ++k) {
          const int j = row.columns[k];
          const float pull = sign * static_cast<float>(row.values[k]) * smooth(j);
          const bool isBarred = static_cast<bool>(static_cast<int>(j == i) | static_cast<int>(excluded(j)));
          coupling[k] = isBarred ? -1.0F : larger(pull, -positiveShare * pull);
          leaders.offer(coupling[k]);
        }
        const float cut = kept > 0 ? larger(leaders.value[kept - 1], negligible * leaders.value[0]) : 0.0F;
        int spare = kept > 0 ? kept : row.size;
        for (int k = 0; k < row.size; ++k) {
          const int above = static_cast<int>(coupling[k] > cut);
          const int tied =
              static_cast<int>(coupling[k] >= nearTie * cut) & static_cast<int>(spare > 0) & ~above;
          spare -= tied;
          out.addIf((above | tied) != 0, row.columns[k]);
        }
      });
}

}  // namespace

SparseRows strongestCouplings(const SparseRows& A, const Array<float>& smooth, const Array<bool>& excluded,
                              int kept) {
  constexpr int usual = 4;
  return (kept <= usual ? strongestCouplingsAs<usual>
                        : strongestCouplingsAs<mostKeptCouplings>)(A, smooth, excluded, kept);
}

}  // namespace Loxos::Details
