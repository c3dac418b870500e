#include "setup/rich/RoundingTest.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "base/Stage.hpp"
#include "base/Vectors.hpp"
#include "setup/rich/Settings.hpp"

namespace Loxos::Details {

// The cycle's diagonal absorbs the rounding errors e_ij on the near-null vector n. What is left of them
// changes v^T A v by the sum of e_ij n_i n_j (v_i / n_i - v_j / n_j)^2, whose terms have random signs.
Precision precisionFor(const Matrix& A, const VectorBlock& solutions, const Array<float>& nearNull) {
  const Stage stage("rounding test");
  using Lanes = Pack<double, blockWidth>;
  const Chunks chunks(A.numRows());
  const ChunkScratch<double> scratch(chunks, startOf(2, blockWidth));
  forEach("Loxos::Vectors::roundingTest", chunks.count(), [&](int chunk) {
    Lanes energy;
    Lanes variance;
    for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
      const RowView row = A.rows.row(i);
      const Lanes own = Lanes::load(solutions.row(i));
      const double ownNull = nearNull(i);
      for (int k = 0; k < row.size; ++k) {
        const Lanes other = Lanes::load(solutions.row(row.columns[k]));
        const double otherNull = nearNull(row.columns[k]);
        const Lanes difference = otherNull * own - ownNull * other;
        const Lanes change =
            row.values[k] * min(own * own + other * other,
                                1 / max(std::fabs(ownNull * otherNull), static_cast<double>(FLT_MIN)) *
                                    difference * difference);
        energy += row.values[k] * own * other;
        variance += change * change;
      }
    }
    energy.store(scratch.of(chunk));
    variance.store(scratch.of(chunk) + blockWidth);
  });
  std::vector<double> sums(startOf(2, blockWidth), 0.0);
  for (int chunk = 0; chunk < chunks.count(); ++chunk) {
    std::transform(sums.begin(), sums.end(), scratch.of(chunk), sums.begin(), std::plus<>());
  }
  sums = A.comm().sum(sums);
  for (int k = 0; k < blockWidth; ++k) {
    if (floatRounding * std::sqrt(sums[blockWidth + k]) >
        RichTuning::toleratedRounding * std::fabs(sums[k])) {
      return Precision::Double;
    }
  }
  return Precision::Single;
}

}  // namespace Loxos::Details
