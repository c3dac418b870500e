#include "setup/bootstrap/Eigensolver.hpp"

#include <algorithm>

#include "Loxos_Error.hpp"
#include "base/Stage.hpp"
#include "setup/bootstrap/Settings.hpp"
#include "setup/vectors/BlockKernels.hpp"
#include "setup/vectors/Blocks.hpp"
#include "sparse/DenseEigenproblems.hpp"

namespace Loxos::Details {
namespace {

/// Sets the values to the Rayleigh quotients, and returns lambda T v.
VectorBlock updateEigenvalues(const Matrix& A, const Matrix& T, Eigenpairs& pairs) {
  VectorBlock& v = pairs.vectors;
  VectorBlock product(A.numRows(), v.count);
  const auto quadraticForms = [&](const Matrix& M) {
    M.columns.exchange(v);
    multiply(M.rows, v, product);
    return A.comm().sum(innerProducts(A.numRows(), v, product));
  };
  std::vector<double>& lambda = pairs.values = quadraticForms(A);
  const std::vector<double> masses = quadraticForms(T);
  for (int k = 0; k < v.count; ++k) {
    lambda[k] = masses[k] > 0 ? lambda[k] / masses[k] : 0.0;
  }
  scaleVectors(A.numRows(), product, lambda);
  return product;
}

/// One rank holds the matrices, and all hear of its failure.
void fillWithLowestEigenvectors(Communicator& comm, const GrowingRows& A, const GrowingRows& T,
                                const VectorBlock& vectors) {
  std::vector<double> columns;
  std::string failure;
  try {
    columns = generalizedEigenvectors(A, T);
  } catch (const InternalError& error) {
    failure = error.what() + std::string(" Set \"bootstrap: eigenvectors\" to 0 to do without it.");
  }
  comm.failIfAny(failure);
  forEach("Loxos::Eigen::store", A.numRows(), [&](int i) {
    for (int k = 0; k < vectors.stride(); ++k) {
      vectors.row(i)[k] = k < vectors.count ? static_cast<float>(columns[startOf(k, A.numRows()) + i]) : 0.0F;
    }
  });
}

}  // namespace

void solveForEigenpairs(const Matrix& A, const Matrix& T, int count, Eigenpairs& pairs) {
  const GlobalId size = A.rowPartition.size();
  if (size > BootstrapTuning::largestDenseLevel) {
    return;
  }
  const Stage stage("eigensolver");
  const Partition oneRank = A.rowPartition.onOneRank();
  const Migration back(oneRank, A.rowPartition);
  const VectorBlock vectors(back.size(), static_cast<int>(std::min<GlobalId>(count, size)));
  const GrowingRows wholeA = gatherRows(A, oneRank);
  fillWithLowestEigenvectors(A.comm(), wholeA, gatherRows(T, oneRank), vectors);
  back.move(vectors.data.data(), vectors.stride());
  pairs.vectors = vectors;
  updateEigenvalues(A, T, pairs);
}

Eigenpairs interpolateEigenpairs(const Matrix& A, const Matrix& P, Eigenpairs coarse) {
  const Stage stage("eigensolver");
  P.columns.exchange(coarse.vectors);
  Eigenpairs fine{blockFor(A.columns, coarse.vectors.count), coarse.values};
  multiply(P.rows, coarse.vectors, fine.vectors);
  return fine;
}

void relaxEigenpairs(const Matrix& A, const Matrix& T, int sweeps, Eigenpairs& pairs) {
  const Stage stage("eigensolver");
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const VectorBlock shifted = updateEigenvalues(A, T, pairs);
    A.columns.exchange(pairs.vectors);
    gaussSeidelSweep(A.rows, shifted, pairs.vectors, sweep % 2 == 1);
  }
  normalize(A.rowPartition, pairs.vectors);
  updateEigenvalues(A, T, pairs);
}

}  // namespace Loxos::Details
