#include "setup/Eigensolver.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>

#include "kernels/Relaxation.hpp"
#include "setup/TestVectors.hpp"
#include "support/Stage.hpp"

namespace Loxos::Details {
namespace {

Matrix identityLike(const Matrix& A) {
  const auto indices = tabulate<int>(
      "Loxos::Eigen::identity", A.numRows() + 1, KOKKOS_LAMBDA(int i) { return i; });
  return {A.rowPartition,
          Halo(A.rowPartition, {}),
          {indices, slice(indices, 0, A.numRows()), filled("Loxos::Eigen::ones", A.numRows(), 1.0)}};
}

std::vector<double> denseOf(const HostRows& rows) {
  const std::size_t n = rows.numRows();
  std::vector<double> dense(n * n, 0.0);
  for (std::size_t i = 0; i < n; ++i) {
    for (int k = rows.offsets[i]; k < rows.offsets[i + 1]; ++k) {
      dense[i * n + rows.columns[k]] = rows.values[k];
    }
  }
  return dense;
}

/// Row by row, as in a block of this stride. They stay zero if LAPACK fails, and then carry no weight.
std::vector<float> lowestEigenvectors(const HostRows& A, const HostRows& T, int count, int stride) {
  const int n = A.numRows();
  std::vector<float> rows(startOf(n, stride), 0.0F);
  if (n == 0) {
    return rows;
  }
  std::vector<double> a = denseOf(A);
  std::vector<double> t = denseOf(T);
  std::vector<double> values(n);
  std::vector<double> work(startOf(n, 64));
  int failed = 0;
  Teuchos::LAPACK<int, double>().SYGV(1, 'V', 'U', n, a.data(), n, t.data(), n, values.data(), work.data(),
                                      static_cast<int>(work.size()), &failed);
  for (int i = 0; i < n && failed == 0; ++i) {
    for (int k = 0; k < count; ++k) {
      rows[startOf(i, stride) + k] = static_cast<float>(a[startOf(k, n) + i]);
    }
  }
  return rows;
}

/// Sets the values to the Rayleigh quotients, and returns lambda T v.
VectorBlock updateEigenvalues(Level& level) {
  VectorBlock& v = level.eigen.vectors;
  const int numRows = level.numRows();
  VectorBlock product(numRows, v.count);
  const auto quadraticForms = [&](const Matrix& M) {
    M.columns.exchange(v);
    multiply(M.rows, v, product);
    return level.comm().sum(innerProducts(numRows, v, product));
  };
  std::vector<double>& lambda = level.eigen.values = quadraticForms(level.A);
  const std::vector<double> masses = quadraticForms(*level.T);
  for (int k = 0; k < v.count; ++k) {
    lambda[k] = masses[k] > 0 ? lambda[k] / masses[k] : 0.0;
  }
  scaleVectors(numRows, product, lambda);
  return product;
}

}  // namespace

void carryMassMatrixDown(Levels& levels, std::size_t l) {
  if (levels[l].T) {
    return;
  }
  const Stage stage("eigensolver");
  if (l == 0) {
    levels[l].T = identityLike(levels[l].A);
    return;
  }
  carryMassMatrixDown(levels, l - 1);
  levels[l].T = galerkinProduct(levels[l - 1].R, *levels[l - 1].T, levels[l - 1].P);
}

void solveForEigenpairs(Level& level, int count) {
  constexpr GlobalId largestDense = 1000;
  const GlobalId size = level.partition().size();
  if (size > largestDense) {
    return;
  }
  const Stage stage("eigensolver");
  const Partition oneRank = level.partition().merged(size);
  const Migration back(oneRank, level.partition());
  const VectorBlock vectors(back.size(), static_cast<int>(std::min<GlobalId>(count, size)));
  const HostRows A = gatherRows(level.A, oneRank);
  const HostRows T = gatherRows(*level.T, oneRank);
  const std::vector<float> rows = lowestEigenvectors(A, T, vectors.count, vectors.stride());
  copyInto(vectors.data, toArray("Loxos::Eigen::vectors", rows));
  back.move(vectors.data.data(), vectors.stride());
  level.eigen.vectors = vectors;
  updateEigenvalues(level);
}

void interpolateEigenpairs(const Level& coarse, Level& fine) {
  if (coarse.eigen.vectors.count == 0) {
    return;
  }
  const Stage stage("eigensolver");
  VectorBlock source = coarse.eigen.vectors;
  fine.P.columns.exchange(source);
  fine.eigen = {blockFor(fine.A.columns, source.count), coarse.eigen.values};
  multiply(fine.P.rows, source, fine.eigen.vectors);
}

void relaxEigenpairs(Level& level, int sweeps) {
  if (level.eigen.vectors.count == 0) {
    return;
  }
  const Stage stage("eigensolver");
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const VectorBlock shifted = updateEigenvalues(level);
    level.A.columns.exchange(level.eigen.vectors);
    gaussSeidelSweep(level.A.rows, shifted, level.eigen.vectors, sweep % 2 == 1);
  }
  normalize(level.partition(), level.eigen.vectors);
  updateEigenvalues(level);
}

}  // namespace Loxos::Details
