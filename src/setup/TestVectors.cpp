#include "setup/TestVectors.hpp"

#include <algorithm>

#include "Loxos_Error.hpp"
#include "kernels/PolynomialRelaxation.hpp"
#include "kernels/Random.hpp"
#include "kernels/Relaxation.hpp"
#include "setup/Admission.hpp"
#include "support/Stage.hpp"
#include "support/Text.hpp"

namespace Loxos::Details {
namespace {

VectorBlock sideBySide(const Level& level) {
  const VectorBlock left = level.vectors;
  const VectorBlock right = level.eigen.vectors;
  VectorBlock both = blockFor(level.A.columns, left.count + right.count);
  forEach(
      "Loxos::Vectors::sideBySide", level.numRows(), KOKKOS_LAMBDA(int i) {
        for (int k = 0; k < both.stride(); ++k) {
          both.row(i)[k] =
              k < left.count ? left.row(i)[k] : (k < both.count ? right.row(i)[k - left.count] : 0.0F);
        }
      });
  return both;
}

/// sqrt(w) for a vector of unit norm.
double rootWeight(double squaredNorm, double energy) {
  constexpr double leastQuotient = 1e-8;  // single precision cannot tell smoother vectors apart
  constexpr double clearlyNegative = -1e-4;
  if (!(energy >= clearlyNegative * squaredNorm)) {
    throw Error(concat("Loxos: the matrix is indefinite: relaxation found a vector with v^T A v < 0. ",
                       indefiniteRemedy));
  }
  return squaredNorm > 0 ? 1 / std::sqrt(std::max(energy, leastQuotient * squaredNorm)) : 0.0;
}

}  // namespace

VectorBlock blockFor(const Halo& halo, int count) {
  return {halo.numOwned() + roomForGhosts(halo), count};
}

VectorBlock initialTestVectors(const Level& finest, const std::vector<Array<double>>& known,
                               const Array<GlobalId>& userIds, const TestVectorSettings& settings) {
  const int numKnown = static_cast<int>(known.size());
  VectorBlock vectors = blockFor(finest.A.columns, settings.count + numKnown - 1);
  const int seed = settings.seed;
  forEach(
      "Loxos::Vectors::randomize", finest.numRows(), KOKKOS_LAMBDA(int i) {
        const PointRandom random(seed, userIds(i));
        float* row = vectors.row(i);
        for (int first = 0; first < vectors.stride(); first += packSize) {
          LOXOS_SIMD
          for (int l = 0; l < packSize; ++l) {
            row[first + l] = first + l < vectors.count ? random(first + l) : 0.0F;
          }
        }
      });
  for (int k = 0; k < numKnown; ++k) {
    setVector(finest.partition(), vectors, k, known[k]);
  }
  return vectors;
}

VectorBlock relaxTestVectors(const Matrix& A, VectorBlock& vectors, VectorRelaxation relaxation, int sweeps) {
  const Stage stage("test vectors");
  VectorBlock spare = blockFor(A.columns, vectors.count);
  if (relaxation != VectorRelaxation::Polynomial) {
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      A.columns.exchange(vectors);
      const bool isBackward = relaxation == VectorRelaxation::AlternatingGaussSeidel && sweep % 2 == 1;
      gaussSeidelSweep(A.rows, VectorBlock(), vectors, isBackward);
    }
    return spare;
  }
  constexpr double decay = 2.5;  // slower leaves noise in the fits; faster leaves the vectors too rough
  const PolynomialRelaxation polynomial(A.rows);
  for (int degree = 1; degree <= sweeps; ++degree) {
    A.columns.exchange(vectors);
    polynomial.sweep(polynomialStep(degree, decay), vectors, spare);
    std::swap(vectors, spare);
  }
  return spare;
}

Samples weighTestVectors(Level& level, bool anchor, const VectorBlock& spare) {
  const Stage stage("weights");
  constexpr double anchorLimit = 1e5;  // leaves the fits five digits in double precision
  const int numRows = level.numRows();
  level.A.columns.exchange(level.vectors);
  VectorBlock v = level.vectors;
  if (level.eigen.vectors.count > 0) {
    v = sideBySide(level);
    level.A.columns.exchange(v);
  }
  const VectorBlock residuals = spare.count == v.count ? spare : VectorBlock(numRows, v.count);
  multiply(level.A.rows, v, residuals);
  level.smooth = tabulate<float>(
      "Loxos::smooth", level.A.columns.size(), KOKKOS_LAMBDA(int i) { return v.row(i)[0]; });

  std::vector<double> sums = innerProducts(numRows, v, v);
  const std::vector<double> energies = innerProducts(numRows, v, residuals);
  sums.insert(sums.end(), energies.begin(), energies.end());
  sums = level.comm().sum(sums);
  std::vector<double> rootWeights(v.stride(), 0.0);
  for (int k = 0; k < v.count; ++k) {
    rootWeights[k] = rootWeight(sums[k], sums[v.count + k]);
  }
  return {v, residuals, toArray("Loxos::Vectors::weights", rootWeights), anchor ? anchorLimit : 0.0};
}

Array<double> solvableRandomVector(const Level& finest, const Array<GlobalId>& userIds) {
  constexpr int unusedByTestVectors = -1;
  auto random = tabulate<double>(
      "Loxos::Vectors::random", finest.numRows(),
      KOKKOS_LAMBDA(int i) { return PointRandom(unusedByTestVectors, userIds(i))(0); });
  const auto smooth = finest.smooth;
  const auto first = tabulate<double>(
      "Loxos::Vectors::smooth", finest.numRows(),
      KOKKOS_LAMBDA(int i) { return smooth.size() > 0 ? smooth(i) : 0.0; });
  const double squaredNorm = dot(finest.partition(), first, first);
  const double share = squaredNorm > 0 ? dot(finest.partition(), first, random) / squaredNorm : 0.0;
  forEach(
      "Loxos::Vectors::project", finest.numRows(), KOKKOS_LAMBDA(int i) { random(i) -= share * first(i); });
  return random;
}

void normalize(const Partition& partition, const VectorBlock& vectors) {
  std::vector<double> factors = partition.comm().sum(innerProducts(partition.numOwned(), vectors, vectors));
  for (double& factor : factors) {
    const double meanSquare = factor / static_cast<double>(partition.size());
    factor = meanSquare > 1e-60 ? 1 / std::sqrt(meanSquare) : 0.0;
  }
  scaleVectors(partition.numOwned(), vectors, factors);
}

Array<double> vectorOf(const VectorBlock& block, int index, int rows) {
  return tabulate<double>(
      "Loxos::Vectors::get", rows, KOKKOS_LAMBDA(int i) { return block.row(i)[index]; });
}

void setVector(const Partition& partition, const VectorBlock& block, int index, const Array<double>& values) {
  const double largest = largestMagnitude(partition, values);
  const double factor = largest > 0 ? 1 / largest : 0.0;
  forEach(
      "Loxos::Vectors::set", partition.numOwned(),
      KOKKOS_LAMBDA(int i) { block.row(i)[index] = static_cast<float>(values(i) * factor); });
}

}  // namespace Loxos::Details
