#include "setup/preprocessing/Symmetry.hpp"

#include <cfloat>
#include <cmath>

#include "base/Loops.hpp"
#include "base/Random.hpp"
#include "setup/preprocessing/Settings.hpp"

namespace Loxos::Details {
namespace {

/// x^T B y - y^T B x, for the pattern and for the values of a matrix.
struct Skew {
  std::uint64_t ofPattern = 0;
  long double ofValues = 0;  ///< its partial sums are far larger than the rounding of a row
  double largestEntry = 0;

  friend Skew operator+(const Skew& a, const Skew& b) {
    return {a.ofPattern + b.ofPattern, a.ofValues + b.ofValues, max(a.largestEntry, b.largestEntry)};
  }
};

}  // namespace

// For random x and y, x^T (A - A^T) y is about the Frobenius norm of A - A^T times their mean square. They
// are integers, so on the pattern the sum is exact, and an entry without a transposed one shows however small
// it is.
SymmetryProbe probeSymmetry(const Matrix& A) {
  using Pair = Pack<double, 2, 16>;
  constexpr double amplitude = 0x1p23;
  const auto probe = uninitialized<float>("Loxos::Symmetry::probe", startOf(A.columns.size(), 2));
  forEach("Loxos::Symmetry::probe", A.columns.size(), [&](int j) {
    const std::uint64_t bits = scramble(A.columns.globalId(j));
    probe(startOf(j, 2)) = static_cast<float>(static_cast<double>(bits >> 40U) - amplitude);
    probe(startOf(j, 2) + 1) = static_cast<float>(static_cast<double>(bits & 0xffffffU) - amplitude);
  });
  const auto pairAt = [at = probe.data()](int j) { return Pair::load(at + startOf(j, 2)); };
  const auto whole = [](double value) { return static_cast<std::uint64_t>(static_cast<long long>(value)); };
  const auto skew = sumOverChunks<Skew>("Loxos::Symmetry::test", A.numRows(), [&](RowRange rows) {
    Skew sum;
    for (int i = rows.begin; i < rows.end; ++i) {
      const RowView row = A.rows.row(i);
      Pair ofPattern;
      Pair ofValues;
      double largest = 0;
      for (int k = 0; k < row.size; ++k) {
        const Pair other = pairAt(row.columns[k]);
        ofPattern += other;
        ofValues += row.values[k] * other;
        largest = max(largest, std::fabs(row.values[k]));
      }
      const Pair own = pairAt(i);
      sum = sum + Skew{whole(own[0]) * whole(ofPattern[1]) - whole(own[1]) * whole(ofPattern[0]),
                       own[0] * ofValues[1] - own[1] * ofValues[0], largest};
    }
    return sum;
  });
  const std::vector<double> sums =
      A.comm().sum(std::vector{static_cast<double>(skew.ofValues) / (amplitude * amplitude),
                               skew.largestEntry > 1 + PreprocessingTuning::slightAsymmetry ? 1.0 : 0.0});
  // An error in the last digits of every entry leaves less than this.
  const double rounding = 8 * DBL_EPSILON * std::sqrt(static_cast<double>(A.rowPartition.size()));
  const bool hasSymmetricPattern = A.comm().wrappingSum(skew.ofPattern) == 0;
  return {hasSymmetricPattern && std::fabs(sums[0]) <= rounding, sums[1] > 0};
}

double largestAsymmetry(const EntryPairs& pairs, const Array<double>& t) {
  const Matrix& A = pairs.matrix;
  const bool isTransformed = A.comm().any(t.size() > 0);
  const auto all = isTransformed ? A.columns.withGhosts(t) : t;
  return A.comm().max(maxOver<double>("Loxos::Symmetry::largestGap", A.numRows(), [&](int i) {
    double largest = 0;
    for (int k = A.rows.offsets(i); k < A.rows.offsets(i + 1); ++k) {
      const double ratio = isTransformed ? all(i) / all(A.rows.columns(k)) : 1.0;
      largest = max(largest, std::fabs(A.rows.values(k) * ratio - pairs.transposedValue(k) / ratio));
    }
    return largest;
  }));
}

// The squares of the symmetric and the skew part of an entry differ by a_ij a_ji. The unit diagonal adds one
// for each row.
bool isMostlySkew(const EntryPairs& pairs) {
  const Matrix& A = pairs.matrix;
  const auto products = sumOver<double>("Loxos::Symmetry::products", A.rows.numEntries(),
                                        [&](int k) { return A.rows.values(k) * pairs.transposedValue(k); });
  return A.comm().sum(products - A.numRows()) < 0;
}

Matrix symmetricPart(const EntryPairs& pairs) {
  const auto values = pairs.matrix.rows.values;
  forEach("Loxos::Symmetry::mean", length(values),
          [&](int k) { values(k) = (values(k) + pairs.transposedValue(k)) / 2; });
  return pairs.matrix;
}

}  // namespace Loxos::Details
