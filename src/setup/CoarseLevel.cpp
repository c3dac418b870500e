#include "setup/CoarseLevel.hpp"

#include <cmath>

#include "kernels/Entrywise.hpp"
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

/// R A P. The mass stands in for the diagonal where a floating part of the problem has shrunk to a point.
Matrix definiteProduct(const Level& fine, const Array<double>& mass) {
  Matrix product = galerkinProduct(fine.R, fine.A, fine.P);
  const SparseRows A = product.rows;
  const int numNegative = sumOver<int>(
      "Loxos::Galerkin::checkDiagonal", A.numRows(), KOKKOS_LAMBDA(int j) {
        double& diagonal = A.values(A.offsets(j));
        const bool isNegative = !(diagonal > -1e-7 * mass(j));
        diagonal = diagonal > nullEnergy * mass(j) ? diagonal : mass(j);
        return isNegative;
      });
  product.comm().raiseIfAny(
      numNegative == 0 ? ""
                       : concat("Loxos: the matrix is indefinite: a coarse level has a negative diagonal. ",
                                indefiniteRemedy));
  return product;
}

}  // namespace

Array<double> atCoarsePoints(const Splitting& splitting, const Array<double>& values) {
  const auto points = splitting.coarsePoints;
  const auto moved = uninitialized<double>("Loxos::injected", splitting.toCoarseOwners.size());
  forEach(
      "Loxos::Galerkin::inject", length(points), KOKKOS_LAMBDA(int k) { moved(k) = values(points(k)); });
  splitting.toCoarseOwners.move(moved.data(), 1);
  return slice(moved, 0, splitting.coarsePartition.numOwned());
}

Level galerkinLevel(Level& fine) {
  const Stage stage("Galerkin product");
  fine.R = transpose(fine.P, Content::Values);
  Level coarse;
  const auto mass = coarse.mass = coarseMass(fine);
  const auto scale = coarse.scale = atCoarsePoints(fine.splitting, fine.scale);
  coarse.A = definiteProduct(fine, mass);
  const SparseRows A = coarse.A.rows;
  const auto factors = tabulate<double>(
      "Loxos::Galerkin::factors", A.numRows(),
      KOKKOS_LAMBDA(int j) { return 1 / std::sqrt(A.values(A.offsets(j))); });
  scaleEntries(coarse.A.rows, factors, coarse.A.columns.withGhosts(factors));
  scaleEntries(fine.P.rows, {}, fine.P.columns.withGhosts(factors));
  scaleEntries(fine.R.rows, factors, {});
  forEach(
      "Loxos::Galerkin::rescale", coarse.numRows(), KOKKOS_LAMBDA(int j) {
        A.values(A.offsets(j)) = 1;
        mass(j) *= factors(j) * factors(j);
        scale(j) *= factors(j);
      });
  return coarse;
}

Matrix galerkinOperator(const Level& fine, const Level& coarse) {
  const Stage stage("Galerkin product");
  return definiteProduct(fine, coarse.mass);
}

VectorBlock injectVectors(const Level& fine, const VectorBlock& vectors) {
  if (vectors.count == 0) {
    return {};
  }
  const Stage stage("injection");
  const Splitting& splitting = fine.splitting;
  const auto points = splitting.coarsePoints;
  VectorBlock injected(splitting.toCoarseOwners.size() + roomForGhosts(fine.A.columns), vectors.count);
  forEach(
      "Loxos::Vectors::inject", length(points), KOKKOS_LAMBDA(int j) {
        const float* from = vectors.row(points(j));
        float* to = injected.row(j);
        for (int k = 0; k < vectors.stride(); k += packSize) {
          FloatPack::load(from + k).store(to + k);
        }
      });
  splitting.toCoarseOwners.move(injected.data.data(), injected.stride());
  return injected;
}

VectorBlock inCoarseScaling(const Level& fine, const Level& coarse, const VectorBlock& injected) {
  if (injected.count > 0) {
    const Stage stage("injection");
    scaleRows(injected, quotient(atCoarsePoints(fine.splitting, fine.scale), coarse.scale));
    normalize(coarse.partition(), injected);
  }
  return injected;
}

}  // namespace Loxos::Details
