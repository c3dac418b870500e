#include "setup/nullspace/FloatingParts.hpp"

#include <algorithm>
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

/// By part: whether A annihilates v there. v is scaled like the level.
std::vector<bool> whereNull(const Matrix& A, const Parts& parts, const Array<double>& v) {
  const auto all = A.columns.withGhosts(ofUnitSize(A.rowPartition, v));
  const PartSums squares(parts, 2);
  squares.take([&](int i, double* sums) {
    const RowView row = A.rows.row(i);
    double residual = 0;
    double size = 0;
    for (int k = 0; k < row.size; ++k) {
      residual += row.values[k] * all(row.columns[k]);
      size += std::fabs(row.values[k] * all(row.columns[k]));
    }
    sums[0] += residual * residual;
    sums[1] += size * size;
  });
  std::vector<bool> isNull(parts.count);
  for (int part = 0; part < parts.count; ++part) {
    const double* sums = squares.ofPart(part);
    isNull[part] = std::sqrt(sums[0]) <= NullSpaceTuning::nullResidual * std::sqrt(sums[1]);
  }
  return isNull;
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
    isWanted[part] =
        isWanted[part] && left > NullSpaceTuning::dependentShare * std::sqrt(*before.ofPart(part));
    factors[part] = isWanted[part] ? 1 / left : 0.0;
  }
  forEach("Loxos::NullSpace::normalize", length(z),
          [&](int i) { z(i) *= parts.partOf(i) < 0 ? 0.0 : factors[parts.partOf(i)]; });
  return isWanted;
}

}  // namespace

NullSpace findNullSpace(const ScaledMatrix& finest, const std::vector<Array<double>>& userVectors) {
  const Stage stage("null space");
  const Parts parts = connectedComponents(finest.A);
  const int firstCounted = finest.comm().rank() == 0 ? 0 : parts.numShared;
  std::vector<bool> isFloating(parts.count, false);
  NullSpace found;
  for (const Array<double>& known : knownVectors(finest, userVectors, true).vectors) {
    const auto z =
        ofUnitSize(finest.partition(), tabulate<double>("Loxos::NullSpace::unscaled", finest.numRows(),
                                                        [&](int i) { return finest.scale(i) * known(i); }));
    const std::vector<bool> isNew = orthonormalize(parts, found.basis, z, whereNull(finest.A, parts, known));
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
  }
  return found;
}

bool annihilatesConstant(const ScaledMatrix& finest) {
  const auto scale = finest.A.columns.withGhosts(finest.scale);
  const auto holdsIn = [&](RowRange rows) {
    for (int i = rows.begin; i < rows.end; ++i) {
      const RowView row = finest.A.rows.row(i);
      double sum = 0;
      for (int k = 0; k < row.size; ++k) {
        sum += row.values[k] / scale(row.columns[k]);
      }
      if (std::fabs(sum) * scale(i) > NullSpaceTuning::nullResidual * row.size) {
        return false;
      }
    }
    return true;
  };
  return !finest.comm().any(sumOverChunks<int>("Loxos::NullSpace::rowSums", finest.numRows(),
                                               [&](RowRange rows) { return holdsIn(rows) ? 0 : 1; }) > 0);
}

bool annihilates(const ScaledMatrix& finest, const NullSpace& nullSpace) {
  const Stage stage("null space");
  return std::all_of(nullSpace.basis.begin(), nullSpace.basis.end(), [&](const Array<double>& z) {
    const std::vector<bool> isNull = whereNull(finest.A, nullSpace.parts, quotient(z, finest.scale));
    return !finest.comm().any(std::find(isNull.begin(), isNull.end(), false) != isNull.end());
  });
}

}  // namespace Loxos::Details
