#include "setup/galerkin/CoarseLevel.hpp"

#include <cmath>

#include "base/Stage.hpp"

namespace Loxos::Details {
namespace {

Array<double> coarseMass(const Matrix& restriction, const Array<double>& fineMass) {
  const SparseRows R = restriction.rows;
  const auto mass = restriction.columns.withGhosts(fineMass);
  return tabulate<double>("Loxos::mass", R.numRows(), [=](int j) {
    double sum = 0;
    for (int k = R.offsets(j); k < R.offsets(j + 1); ++k) {
      sum += R.values(k) * R.values(k) * mass(R.columns(k));
    }
    return sum;
  });
}

/// The mass stands in for the diagonal where a floating part of the problem has shrunk to a point.
ScaledMatrix withSoundDiagonal(const Matrix& product, const Array<double>& scale, const Array<double>& mass,
                               const ScaledMatrix& fine) {
  enum Energy { positive, null, negative };
  const SparseRows A = product.rows;
  const int worst =
      maxOver<int>("Loxos::Galerkin::checkDiagonal", A.numRows(), [=, least = fine.negativeEnergy](int j) {
        double& diagonal = A.values(A.offsets(j));
        if (diagonal > nullEnergy * mass(j)) {
          return positive;
        }
        return std::exchange(diagonal, mass(j)) > least * mass(j) ? null : negative;
      });
  const std::vector<double> totals =
      product.comm().sum(std::vector{1.0 * A.numEntries(), worst == negative ? 1.0 : 0.0});
  // Without symmetry a negative diagonal proves nothing, since all eigenvalues may still lie to the right.
  if (totals[1] > 0 && fine.isSymmetric) {
    throw NegativeEnergy("a coarse level has a negative diagonal");
  }
  return {product,
          scale,
          mass,
          totals[0],
          worst == null,
          fine.isSymmetric,
          fine.entriesOverFinest * totals[0] / fine.entries,
          fine.negativeEnergy};
}

}  // namespace

Array<double> atCoarsePoints(const Splitting& splitting, const Array<double>& values) {
  const auto points = splitting.coarsePoints;
  const auto moved = uninitialized<double>("Loxos::injected", splitting.toCoarseOwners.size());
  forEach("Loxos::Galerkin::inject", length(points), [=](int k) { moved(k) = values(points(k)); });
  splitting.toCoarseOwners.move(moved.data(), 1);
  return slice(moved, 0, splitting.coarsePartition.numOwned());
}

ScaledMatrix galerkinLevel(const ScaledMatrix& fine, const Interpolation& interpolation) {
  const Stage stage("Galerkin product");
  const Matrix& P = interpolation.P;
  const Matrix R = transpose(P, Content::Values);
  const auto mass = coarseMass(R, fine.mass);
  const auto scale = atCoarsePoints(interpolation.splitting, fine.scale);
  const Matrix product = galerkinProduct(R, fine.A, P);
  ScaledMatrix coarse = withSoundDiagonal(product, scale, mass, fine);
  const SparseRows A = product.rows;
  const auto factors = tabulate<double>("Loxos::Galerkin::factors", A.numRows(),
                                        [=](int j) { return 1 / std::sqrt(A.values(A.offsets(j))); });
  scaleEntries(A, factors, product.columns.withGhosts(factors));
  scaleEntries(P.rows, {}, P.columns.withGhosts(factors));
  forEach("Loxos::Galerkin::rescale", A.numRows(), [=](int j) {
    A.values(A.offsets(j)) = 1;
    mass(j) *= factors(j) * factors(j);
    scale(j) *= factors(j);
  });
  return coarse;
}

ScaledMatrix galerkinLevelInScaling(const Matrix& R, const ScaledMatrix& fine, const Matrix& P,
                                    const Array<double>& scale, const Array<double>& mass) {
  const Stage stage("Galerkin product");
  return withSoundDiagonal(galerkinProduct(R, fine.A, P), scale, mass, fine);
}

}  // namespace Loxos::Details
