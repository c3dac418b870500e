#include "setup/nullspace/NullVectors.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "base/Entrywise.hpp"
#include "base/Stage.hpp"
#include "setup/nullspace/Settings.hpp"
#include "setup/vectors/NearNullVector.hpp"

namespace Loxos::Details {
namespace {

Array<double> ofUnitSize(const Partition& partition, const Array<double>& v) {
  const double largest = largestMagnitude(partition, v);
  return times(largest > 0 ? 1 / largest : 0.0, v);
}

/// What a matrix leaves of the vector x on each part. `rowScale` brings the rows to the finest level, where
/// x is v.
class Remainder {
 public:
  Remainder(const Matrix& A, const Rounding& rounding, const Array<double>& rowScale, const Array<double>& x,
            const Array<double>& v, const Parts& parts)
      : residue_(rounding.residue()), sums_(parts, numSums) {
    const double systematic = Rounding::systematicErrors * rounding.ofArithmetic;
    const auto all = A.columns.withGhosts(x);
    sums_.take([&](int i, double* sum) {
      const RowView row = A.rows.row(i);
      double residual = 0;
      double size = 0;
      for (int k = 0; k < row.size; ++k) {
        const double term = rowScale(i) * row.values[k] * all(row.columns[k]);
        residual += term;
        size += std::fabs(term);
      }
      const double energy = v(i) * residual;
      const double energySize = std::fabs(v(i)) * size;
      sum[squaredResidual] += residual * residual;
      sum[squaredSize] += size * size;
      sum[wholeEnergy] += energy;
      sum[wholeEnergySize] += energySize;
      sum[excessEnergy] += energy - std::clamp(energy, -systematic * energySize, systematic * energySize);
      sum[energy < 0 ? negativeSquares : positiveSquares] += energy * energy;
      sum[badRows] += std::fabs(residual) <= residue_ * size ? 0 : 1;
    });
  }

  /// The test for a null vector that is known exactly, as the constant is. Rounding errors have either sign,
  /// so the negative terms of v^T A v show their size. A shift or a weak ground adds only positive terms, and
  /// stands out from them.
  bool isNullAsExact(int part) const {
    const double* sum = sums_.ofPart(part);
    return sum[badRows] == 0 && sum[excessEnergy] <= scatterOf(sum[negativeSquares]);
  }

  /// The test for a computed null vector, whose own errors enter its residual but hardly its energy. The
  /// lowest mode of an ill-conditioned matrix has a tiny residual too, but its energy is above rounding.
  bool isNullAsComputed(int part, double rounding) const {
    return relativeResidual(part) <= residue_ && relativeEnergy(part) <= rounding;
  }

  /// Values that were scaled after they were rounded no longer show their precision. But a symmetric matrix
  /// shows it by a negative energy that is a sum of small errors of either sign.
  bool isNullByItsScatter(int part) const {
    const double* sum = sums_.ofPart(part);
    return relativeResidual(part) <= NullSpaceTuning::largestHiddenRounding && sum[excessEnergy] < 0 &&
           sum[wholeEnergy] < 0 && -sum[wholeEnergy] <= scatterOf(sum[positiveSquares]);
  }

  double relativeEnergy(int part) const {
    const double* sum = sums_.ofPart(part);
    return sum[wholeEnergySize] > 0 ? sum[wholeEnergy] / sum[wholeEnergySize] : 0.0;
  }

  double relativeResidual(int part) const {
    const double* sum = sums_.ofPart(part);
    return sum[squaredResidual] > 0 ? std::sqrt(sum[squaredResidual] / sum[squaredSize]) : 0.0;
  }

 private:
  enum Sum {
    squaredResidual,
    squaredSize,
    wholeEnergy,
    wholeEnergySize,
    excessEnergy,     ///< beyond what each row's arithmetic may leave
    negativeSquares,  ///< of the terms of the energy
    positiveSquares,
    badRows,
    numSums
  };

  /// The most that terms of random sign add up to, from the squares of those of one sign.
  static double scatterOf(double squares) {
    return NullSpaceTuning::standardDeviations * std::sqrt(2 * squares);
  }

  double residue_;
  PartSums sums_;
};

bool transposeAnnihilates(const ScaledMatrix& finest, const Rounding& rounding, const Parts& parts,
                          const std::vector<Array<double>>& basis) {
  const Matrix transposed = transpose(finest.A, Content::Values);
  const auto ones = filled("Loxos::ones", finest.numRows(), 1.0);
  return std::all_of(basis.begin(), basis.end(), [&](const Array<double>& v) {
    const Remainder left(transposed, rounding, ones, v, v, parts);
    bool fails = false;
    for (int part = 0; part < parts.count; ++part) {
      fails = fails || !(left.relativeResidual(part) <= rounding.residue());
    }
    return !finest.comm().any(fails);
  });
}

}  // namespace

NullSpace findNullSpace(const PreprocessedMatrix& preprocessed, const Matrix& A,
                        const NullCandidates& candidates) {
  const Stage stage("null space");
  const ScaledMatrix& finest = preprocessed.finest;
  const ScalingAndElimination& frame = preprocessed.frame;
  const Parts parts = connectedComponents(finest.A);
  const int firstCounted = finest.comm().rank() == 0 ? 0 : parts.numShared;
  const auto remainderOf = [&](const Array<double>& v) {
    return Remainder(A, preprocessed.rounding, frame.rowScale, frame.toUser(v), v, parts);
  };
  std::vector<Array<double>> vectors = knownVectors(finest, candidates.given, true).vectors;
  const std::size_t numExact = vectors.size();
  for (const Array<double>& vector : candidates.computed) {
    vectors.push_back(quotient(vector, finest.scale));
  }
  NullSpace found;
  std::vector<Array<double>> onLevel;  // orthonormal there, where no row outweighs the others
  // A small positive energy may be true, even among rounded values. A negative one shows that it is not.
  std::vector<double> roundingOfEnergy(parts.count, DBL_EPSILON);
  std::vector<bool> isFloating(parts.count, false);
  for (std::size_t k = 0; k < vectors.size(); ++k) {
    const auto onParts = [&](int i) { return parts.partOf(i) < 0 ? 0.0 : vectors[k](i); };
    const auto v =
        ofUnitSize(finest.partition(), tabulate<double>("Loxos::NullSpace::v", finest.numRows(), onParts));
    const Remainder ofWhole = remainderOf(v);
    std::vector<bool> isNew = orthonormalize(parts, onLevel, v, dependentShare);
    // Two computed copies of one null vector differ by a slow mode, so what is new must be null by itself.
    const Remainder ofNewPart = onLevel.empty() ? ofWhole : remainderOf(v);
    for (int part = 0; part < parts.count; ++part) {
      const bool isExact = k < numExact;
      if (finest.isSymmetric && ofNewPart.relativeEnergy(part) < -Rounding::systematicErrors * DBL_EPSILON) {
        roundingOfEnergy[part] = preprocessed.rounding.ofValues;
      }
      isNew[part] = isNew[part] &&
                    ((isExact && ofWhole.isNullAsExact(part)) ||
                     (isExact && finest.isSymmetric && ofWhole.isNullByItsScatter(part)) ||
                     (candidates.allowsOthers && ofNewPart.isNullAsComputed(part, roundingOfEnergy[part])));
      if (isNew[part]) {
        found.rounding =
            max(found.rounding, min(ofWhole.relativeResidual(part), ofNewPart.relativeResidual(part)));
      }
      isFloating[part] = isFloating[part] || isNew[part];
    }
    const double count =
        finest.comm().sum(static_cast<double>(std::count(isNew.begin() + firstCounted, isNew.end(), true)));
    if (count > 0) {
      forRowsIn(parts, "Loxos::NullSpace::keep", [&](int i, int part) { v(i) = isNew[part] ? v(i) : 0.0; });
      onLevel.push_back(v);
      found.dimension += static_cast<long long>(count);
    }
  }
  if (found.dimension == 0) {
    return found;
  }
  found.parts = someOf(parts, isFloating);
  found.isTwoSided = (finest.isSymmetric && !frame.isSymmetricPart) ||
                     transposeAnnihilates(finest, preprocessed.rounding, found.parts, onLevel);
  found.rounding = max(finest.comm().max(found.rounding), preprocessed.rounding.ofValues);
  for (const Array<double>& v : onLevel) {
    const auto z = ofUnitSize(finest.partition(), times(finest.scale, v));
    orthonormalize(found.parts, found.basis, z);
    found.basis.push_back(z);
  }
  return found;
}

}  // namespace Loxos::Details
