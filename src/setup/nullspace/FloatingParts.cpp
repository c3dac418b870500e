#include "setup/nullspace/FloatingParts.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "base/Entrywise.hpp"
#include "base/Stage.hpp"
#include "setup/nullspace/Settings.hpp"
#include "setup/vectors/Anchor.hpp"

namespace Loxos::Details {
namespace {

Array<double> ofUnitSize(const Partition& partition, const Array<double>& v) {
  const double largest = largestMagnitude(partition, v);
  return times(largest > 0 ? 1 / largest : 0.0, v);
}

/// By part: whether A annihilates x there. `rowScale` brings the rows to the finest level, where x is v.
///
/// The lowest mode of an ill-conditioned matrix has a tiny residual too, but its energy is above rounding. A
/// vector that `isExact` was not found by a search for that mode, so for it a small residual in each row will
/// do.
std::vector<bool> whereNull(const Matrix& A, const Array<double>& rowScale, const Array<double>& x,
                            const Array<double>& v, const Parts& parts, bool isExact) {
  enum Sum { residuals, sizes, energy, energySize, badRows, numSums };
  const auto all = A.columns.withGhosts(x);
  const PartSums sums(parts, numSums);
  sums.take([&](int i, double* sum) {
    const RowView row = A.rows.row(i);
    double residual = 0;
    double size = 0;
    for (int k = 0; k < row.size; ++k) {
      const double term = rowScale(i) * row.values[k] * all(row.columns[k]);
      residual += term;
      size += std::fabs(term);
    }
    sum[residuals] += residual * residual;
    sum[sizes] += size * size;
    sum[energy] += v(i) * residual;
    sum[energySize] += std::fabs(v(i)) * size;
    sum[badRows] += std::fabs(residual) <= roundingResidue * size ? 0 : 1;
  });
  std::vector<bool> isNull(parts.count);
  for (int part = 0; part < parts.count; ++part) {
    const double* sum = sums.ofPart(part);
    isNull[part] = std::sqrt(sum[residuals]) <= roundingResidue * std::sqrt(sum[sizes]) &&
                   ((isExact && sum[badRows] == 0) || sum[energy] <= DBL_EPSILON * sum[energySize]);
  }
  return isNull;
}

bool transposeAnnihilates(const ScaledMatrix& finest, const NullSpace& nullSpace) {
  const Matrix transposed = transpose(finest.A, Content::Values);
  const auto ones = filled("Loxos::ones", finest.numRows(), 1.0);
  return std::all_of(nullSpace.basis.begin(), nullSpace.basis.end(), [&](const Array<double>& z) {
    const auto v = ofUnitSize(finest.partition(), quotient(z, finest.scale));
    const std::vector<bool> isNull = whereNull(transposed, ones, v, v, nullSpace.parts, true);
    return !finest.comm().any(std::find(isNull.begin(), isNull.end(), false) != isNull.end());
  });
}

/// Gram-Schmidt on each part where z is wanted; elsewhere z becomes zero. Returns where something is left.
std::vector<bool> orthonormalize(const Parts& parts, const std::vector<Array<double>>& basis,
                                 const Array<double>& z, std::vector<bool> isWanted) {
  const PartSums before(parts, 1);
  const PartSums products(parts, 1);
  before.take([&](int i, double* sum) { *sum += z(i) * z(i); });
  for (std::size_t step = 0; step < 2 * basis.size(); ++step) {  // twice, to make them orthogonal to rounding
    const Array<double>& earlier = basis[step % basis.size()];
    products.take([&](int i, double* sum) { *sum += earlier(i) * z(i); });
    forRowsIn(parts, "Loxos::NullSpace::project",
              [&](int i, int part) { z(i) -= *products.ofPart(part) * earlier(i); });
  }
  products.take([&](int i, double* sum) { *sum += z(i) * z(i); });
  std::vector<double> factors(parts.count);
  for (int part = 0; part < parts.count; ++part) {
    const double left = std::sqrt(*products.ofPart(part));
    isWanted[part] = isWanted[part] && left > dependentShare * std::sqrt(*before.ofPart(part));
    factors[part] = isWanted[part] ? 1 / left : 0.0;
  }
  forEach("Loxos::NullSpace::normalize", length(z),
          [&](int i) { z(i) *= parts.partOf(i) < 0 ? 0.0 : factors[parts.partOf(i)]; });
  return isWanted;
}

}  // namespace

NullSpace findNullSpace(const ScaledMatrix& finest, const UserFrame& frame, const Matrix& A,
                        const std::vector<Array<double>>& given, const std::vector<Array<double>>& computed) {
  const Stage stage("null space");
  const Parts parts = connectedComponents(finest.A);
  const int firstCounted = finest.comm().rank() == 0 ? 0 : parts.numShared;
  std::vector<bool> isFloating(parts.count, false);
  NullSpace found;
  std::vector<Array<double>> candidates = knownVectors(finest, given, true).vectors;
  const std::size_t numExact = candidates.size();
  for (const Array<double>& vector : computed) {
    candidates.push_back(quotient(vector, finest.scale));
  }
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    const auto onParts = [&](int i) { return parts.partOf(i) < 0 ? 0.0 : candidates[k](i); };
    const auto v =
        ofUnitSize(finest.partition(), tabulate<double>("Loxos::NullSpace::v", finest.numRows(), onParts));
    const auto z = ofUnitSize(finest.partition(), times(finest.scale, v));
    const std::vector<bool> isNew = orthonormalize(
        parts, found.basis, z, whereNull(A, frame.rowScale, frame.toUser(v), v, parts, k < numExact));
    const double count =
        finest.comm().sum(static_cast<double>(std::count(isNew.begin() + firstCounted, isNew.end(), true)));
    if (count > 0) {
      found.basis.push_back(z);
      found.dimension += static_cast<long long>(count);
      std::transform(isNew.begin(), isNew.end(), isFloating.begin(), isFloating.begin(), std::logical_or<>());
    }
  }
  if (found.dimension > 0) {
    found.parts = someOf(parts, isFloating);
    found.isTwoSided = (finest.isSymmetric && !frame.isSymmetricPart) || transposeAnnihilates(finest, found);
  }
  return found;
}

bool rowsSumToZero(const Matrix& A, double share) {
  const auto failsIn = [&](RowRange rows) {
    for (int i = rows.begin; i < rows.end; ++i) {
      const RowView row = A.rows.row(i);
      double sum = 0;
      double size = 0;
      for (int k = 0; k < row.size; ++k) {
        sum += row.values[k];
        size += std::fabs(row.values[k]);
      }
      if (std::fabs(sum) > share * size) {
        return 1;
      }
    }
    return 0;
  };
  return !A.comm().any(sumOverChunks<int>("Loxos::NullSpace::rowSums", A.numRows(), failsIn) > 0);
}

void subtractMean(const Partition& partition, const Array<double>& weights, const Array<double>& b) {
  const auto own = [&](const Array<double>& values) { return slice(values, 0, partition.numOwned()); };
  const auto constant = ofUnitSize(partition, reciprocal(own(weights)));
  const double share =
      dot(partition, constant, times(own(weights), own(b))) / dot(partition, constant, constant);
  forEach("Loxos::NullSpace::subtractMean", partition.numOwned(),
          [&](int i) { b(i) -= share * constant(i) / weights(i); });
}

}  // namespace Loxos::Details
