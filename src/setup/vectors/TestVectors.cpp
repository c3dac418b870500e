#include "setup/vectors/TestVectors.hpp"

#include <algorithm>

#include "base/Random.hpp"
#include "base/Stage.hpp"
#include "setup/vectors/BlockKernels.hpp"
#include "setup/vectors/Blocks.hpp"
#include "setup/vectors/PolynomialRelaxation.hpp"
#include "setup/vectors/Sweeps.hpp"

namespace Loxos::Details {
namespace {

/// sqrt(w) for a vector of unit norm. `least` is the least quotient that single precision can tell.
double rootWeight(double squaredNorm, double measure, double least) {
  return squaredNorm > 0 ? 1 / std::sqrt(std::max(std::fabs(measure), least * squaredNorm)) : 0.0;
}

}  // namespace

TestVectors initialTestVectors(const ScaledMatrix& finest, const std::vector<Array<double>>& userVectors,
                               const RowIds& ids, const TestVectorSettings& settings) {
  const Stage stage("starting vectors");
  const KnownVectors known = knownVectors(finest, userVectors, settings.weightsNearNull);
  const int numKnown = static_cast<int>(known.vectors.size());
  const VectorBlock vectors = blockFor(finest.A.columns, settings.count + numKnown - 1);
  const int seed = settings.seed;
  forEach("Loxos::Vectors::randomize", finest.numRows(), [=](int i) {
    const PointRandom random(seed, ids.fromZero(i));
    float* row = vectors.row(i);
    for (int first = 0; first < vectors.stride(); first += packSize) {
      LOXOS_SIMD
      for (int l = 0; l < packSize; ++l) {
        row[first + l] = first + l < vectors.count ? random(first + l) : 0.0F;
      }
    }
  });
  for (int k = 0; k < numKnown; ++k) {
    setVector(finest.partition(), vectors, k, known.vectors[k]);
  }
  return {vectors, {}, known.first};
}

VectorBlock relaxTestVectors(const ScaledMatrix& level, std::size_t l, TestVectors& all,
                             const TestVectorSettings& settings) {
  const Stage stage("test vectors");
  const Matrix& A = level.A;
  const RowNorms norms = rowNormsOf(A);
  const int sweeps = testVectorSweeps(norms, l, all.nearNull, settings);
  VectorBlock& vectors = all.relaxed;
  VectorBlock spare = blockFor(A.columns, vectors.count);
  // The polynomial is small only on the real axis.
  if (settings.relaxation != VectorRelaxation::Polynomial || sweeps == 0 || (!level.isSymmetric)) {
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      A.columns.exchange(vectors);
      const bool isBackward = settings.relaxation != VectorRelaxation::GaussSeidel && sweep % 2 == 1;
      gaussSeidelSweep(A.rows, VectorBlock(), vectors, isBackward);
    }
    return spare;
  }
  if (settings.kernels.arePortable()) {
    relaxByPolynomialOnDevice(A, norms.inverses, sweeps, settings.kernels.mpiReadsDevice, vectors);
  } else {
    relaxByPolynomial(A, norms.inverses, sweeps, vectors, spare);
  }
  return spare;
}

WeightedVectors weighTestVectors(const ScaledMatrix& level, std::size_t l, TestVectors& vectors,
                                 const TestVectorSettings& settings, const VectorBlock& spare) {
  const Stage stage("weights");
  const Matrix& A = level.A;
  // Under strong advection <Av,v> says little of how smooth v is.
  const bool byResidual = !level.isSymmetric;
  const int numRows = A.numRows();
  A.columns.exchange(vectors.relaxed);
  VectorBlock v = vectors.relaxed;
  if (vectors.eigen.vectors.count > 0) {
    v = sideBySide(A.columns, v, vectors.eigen.vectors);
    A.columns.exchange(v);
  }
  // The finest level sets the peak of memory, so there the host's plain fits compute the residuals again.
  VectorBlock residuals;
  if (l > 0 || settings.kernels.arePortable()) {
    residuals = spare.count == v.count ? spare : VectorBlock(numRows, v.count);
  }
  const std::vector<double> sums = A.comm().sum(multiplyAndMeasure(A.rows, v, residuals, byResidual));
  vectors.meanSquares.resize(vectors.relaxed.count);
  for (int k = 0; k < vectors.relaxed.count; ++k) {
    vectors.meanSquares[k] = sums[k] / static_cast<double>(A.rowPartition.size());
  }
  std::vector<double> rootWeights(v.stride(), 0.0);
  for (int k = 0; k < v.count; ++k) {
    if (level.isSymmetric && !(sums[v.count + k] >= -std::sqrt(floatRounding) * sums[k])) {
      throw NegativeEnergy("relaxation found a vector with v^T A v < 0");
    }
    rootWeights[k] =
        rootWeight(sums[k], sums[v.count + k], byResidual ? floatRounding * floatRounding : floatRounding);
  }
  return {v,
          residuals,
          toArray("Loxos::Vectors::weights", rootWeights),
          settings.weightsNearNull ? VectorTuning::nearNullWeightLimit : 0.0,
          settings.kernels.kind,
          A.rows};
}

Array<float> nearNullVector(const Matrix& A, const WeightedVectors& samples) {
  return tabulate<float>("Loxos::nearNull", A.columns.size(),
                         [v = samples.vectors](int i) { return v.row(i)[0]; });
}

}  // namespace Loxos::Details
