#include "setup/CoarseLevel.hpp"

#include <cmath>

#include "kernels/Relaxation.hpp"
#include "setup/Admission.hpp"
#include "setup/TestVectors.hpp"
#include "support/Stage.hpp"
#include "support/Text.hpp"

namespace Loxos::Details {
namespace {

Array<double> coarseMass(const Level& fine) {
  const SparseRows R = fine.R.rows;
  const auto mass = fine.R.columns.withGhosts(fine.mass);
  return tabulate<double>(
      "Loxos::mass", R.numRows(), KOKKOS_LAMBDA(int j) {
        double sum = 0;
        for (int k = R.offsets(j); k < R.offsets(j + 1); ++k) {
          sum += R.values(k) * R.values(k) * mass(R.columns(k));
        }
        return sum;
      });
}

/// 1 / sqrt(a_jj). The mass stands in for it where a floating part of the problem has shrunk to a point.
Array<double> unitDiagonalFactors(const Matrix& A, const Array<double>& mass) {
  const auto diagonal = diagonalOf(A.rows);
  const int negative = findFirst(
      "Loxos::Galerkin::findNegative", A.numRows(),
      KOKKOS_LAMBDA(int j) { return !(diagonal(j) > -1e-7 * mass(j)); });
  A.comm().raiseIfAny(
      negative < 0 ? ""
                   : concat("Loxos: the matrix is indefinite: a coarse level has a negative diagonal. ",
                            indefiniteRemedy));
  return tabulate<double>(
      "Loxos::Galerkin::factors", A.numRows(), KOKKOS_LAMBDA(int j) {
        return 1 / std::sqrt(diagonal(j) > nullEnergy * mass(j) ? diagonal(j) : mass(j));
      });
}

Array<double> atCoarsePoints(const Splitting& splitting, const Array<double>& values) {
  const auto points = splitting.coarsePoints;
  const auto moved = uninitialized<double>("Loxos::injected", splitting.toCoarseOwners.size());
  forEach(
      "Loxos::Galerkin::inject", length(points), KOKKOS_LAMBDA(int k) { moved(k) = values(points(k)); });
  splitting.toCoarseOwners.move(moved.data(), 1);
  return slice(moved, 0, splitting.coarsePartition.numOwned());
}

}  // namespace

Array<double> quotient(const Array<double>& numerator, const Array<double>& denominator) {
  return tabulate<double>(
      "Loxos::quotient", length(numerator),
      KOKKOS_LAMBDA(int i) { return denominator(i) != 0 ? numerator(i) / denominator(i) : 0.0; });
}

Level galerkinLevel(Level& fine) {
  const Stage stage("Galerkin product");
  fine.R = transpose(fine.P, Content::Values);
  Level coarse;
  coarse.A = galerkinProduct(fine.R, fine.A, fine.P);
  const auto mass = coarse.mass = coarseMass(fine);
  const auto scale = coarse.scale = atCoarsePoints(fine.splitting, fine.scale);
  const auto factors = unitDiagonalFactors(coarse.A, mass);
  scaleEntries(coarse.A.rows, factors, coarse.A.columns.withGhosts(factors));
  scaleEntries(fine.P.rows, {}, fine.P.columns.withGhosts(factors));
  scaleEntries(fine.R.rows, factors, {});
  const SparseRows A = coarse.A.rows;
  forEach(
      "Loxos::Galerkin::rescale", coarse.numRows(), KOKKOS_LAMBDA(int j) {
        A.values(A.offsets(j)) = 1;
        mass(j) *= factors(j) * factors(j);
        scale(j) *= factors(j);
      });
  return coarse;
}

VectorBlock injectVectors(const Level& fine, const VectorBlock& vectors, const Level& coarse) {
  if (vectors.count == 0) {
    return {};
  }
  const Stage stage("injection");
  const Splitting& splitting = fine.splitting;
  const auto points = splitting.coarsePoints;
  VectorBlock injected = blockFor(coarse.A.columns, vectors.count);
  if (injected.capacity() < splitting.toCoarseOwners.size()) {
    injected = VectorBlock(splitting.toCoarseOwners.size(), vectors.count);
  }
  forEach(
      "Loxos::Vectors::inject", length(points), KOKKOS_LAMBDA(int j) {
        const float* from = vectors.row(points(j));
        float* to = injected.row(j);
        for (int k = 0; k < vectors.stride(); k += packSize) {
          FloatPack::load(from + k).store(to + k);
        }
      });
  splitting.toCoarseOwners.move(injected.data.data(), injected.stride());
  scaleRows(injected, quotient(atCoarsePoints(splitting, fine.scale), coarse.scale));
  normalize(coarse.partition(), injected);
  return injected;
}

void inheritInterpolation(const Level& old, const Level& oldCoarse, Level& level) {
  const auto change = quotient(old.scale, level.scale);
  level.splitting = old.splitting;
  level.P = old.P;
  level.P.rows.values = copyOf(old.P.rows.values);
  // Undo the old scaling of the columns too, so that coarse points have unit rows again.
  const auto unitRows = quotient(atCoarsePoints(old.splitting, level.scale), oldCoarse.scale);
  scaleEntries(level.P.rows, change, level.P.columns.withGhosts(unitRows));
}

Array<float> inheritedSmoothVector(const Level& old, const Level& level) {
  if (!level.comm().any(old.smooth.size() > 0)) {
    return {};
  }
  const auto change = quotient(old.scale, level.scale);
  const auto smooth = old.smooth;
  const double largest = level.comm().max(maxOver<double>(
      "Loxos::Reuse::largestChange", level.numRows(), KOKKOS_LAMBDA(int i) { return change(i); }));
  return level.A.columns.withGhosts(tabulate<float>(
      "Loxos::smooth", level.numRows(),
      KOKKOS_LAMBDA(int i) { return static_cast<float>(smooth(i) * change(i) / largest); }));
}

}  // namespace Loxos::Details
