#include "kernels/Neighbourhood.hpp"

#include <cmath>

#include "kernels/RowBuilder.hpp"
#include "support/Tune.hpp"

namespace Loxos::Details {

SparseRows strongestCouplings(const SparseRows& A, const Array<float>& size, const Array<bool>& excluded,
                              int kept) {
  const float nearTie = tune("TIE", 0.9);
  const float positive = tune("POS", 1);
  const float floor = tune("FLOOR", 0);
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
        float top[mostKeptCouplings];
        for (int t = 0; t < kept; ++t) {
          top[t] = 0;
        }
        for (int k = 0; k < row.size; ++k) {
          const int j = row.columns[k];
          float value = static_cast<float>(row.values[k]) * size(j);
          value = std::fabs(value) * (value * size(i) > 0 ? positive : 1.0F);
          value = j == i || excluded(j) ? -1.0F : value;
          coupling[k] = value;
          for (int t = 0; t < kept; ++t) {
            const float lower = smaller(top[t], value);
            top[t] = larger(top[t], value);
            value = lower;
          }
        }
        const float cut = kept > 0 ? larger(top[kept - 1], floor * top[0]) : 0.0F;
        int spare = kept > 0 ? kept : row.size;
        for (int k = 0; k < row.size; ++k) {
          const bool tied = coupling[k] <= cut && coupling[k] >= nearTie * cut && spare > 0;
          spare -= static_cast<int>(tied);
          out.addIf(coupling[k] > cut || tied, row.columns[k]);
        }
      });
}

}  // namespace Loxos::Details
