#include "sparse/DenseEigenproblems.hpp"

#include "Loxos_Error.hpp"
#include "base/Memory.hpp"
#include "base/Text.hpp"

extern "C" {
void dsygv_(const int* kind, const char* job, const char* triangle, const int* n, double* a,
            const int* strideA, double* b, const int* strideB, double* values, double* work,
            const int* workSize, int* info, std::size_t jobLength, std::size_t triangleLength);
void dsterf_(const int* n, double* diagonal, double* offDiagonal, int* info);
void dhseqr_(const char* job, const char* vectors, const int* n, const int* first, const int* last, double* h,
             const int* strideH, double* real, double* imaginary, double* z, const int* strideZ, double* work,
             const int* workSize, int* info, std::size_t jobLength, std::size_t vectorsLength);
void dgeev_(const char* wantsLeft, const char* wantsRight, const int* n, double* a, const int* strideA,
            double* real, double* imaginary, double* left, const int* strideLeft, double* right,
            const int* strideRight, double* work, const int* workSize, int* info, std::size_t leftLength,
            std::size_t rightLength);
}

namespace Loxos::Details {
namespace {

std::vector<double> denseOf(const GrowingRows& rows) {
  const std::size_t n = rows.numRows();
  std::vector<double> dense(n * n, 0.0);
  for (std::size_t i = 0; i < n; ++i) {
    for (int k = rows.offsets[i]; k < rows.offsets[i + 1]; ++k) {
      dense[i * n + rows.columns[k]] = rows.values[k];
    }
  }
  return dense;
}

std::vector<double> denseHessenberg(const std::vector<std::vector<double>>& columns) {
  const int n = static_cast<int>(columns.size());
  std::vector<double> dense(startOf(n, n), 0.0);
  for (int j = 0; j < n; ++j) {
    std::copy_n(columns[j].begin(), min(j + 2, n), dense.begin() + startOf(j, n));
  }
  return dense;
}

void requireSuccess(const char* routine, int size, int info) {
  if (info != 0) {
    throw InternalError(concat("Loxos: LAPACK's ", routine, " failed with info = ", info,
                               " on an eigenproblem of ", size, " rows."));
  }
}

}  // namespace

std::vector<double> generalizedEigenvectors(const GrowingRows& A, const GrowingRows& T) {
  constexpr int blockSize = 64;
  const int kind = 1;
  const int n = A.numRows();
  const int workSize = n * blockSize;
  std::vector<double> a = denseOf(A);
  std::vector<double> t = denseOf(T);
  std::vector<double> values(n);
  std::vector<double> work(workSize);
  int info = 0;
  if (n > 0) {
    claimBlasWorkspace();
    dsygv_(&kind, "V", "U", &n, a.data(), &n, t.data(), &n, values.data(), work.data(), &workSize, &info, 1,
           1);
  }
  requireSuccess("DSYGV", n, info);
  return a;
}

std::vector<double> tridiagonalEigenvalues(std::vector<double> diagonal, std::vector<double> offDiagonal) {
  const int n = static_cast<int>(diagonal.size());
  int info = 0;
  dsterf_(&n, diagonal.data(), offDiagonal.data(), &info);
  requireSuccess("DSTERF", n, info);
  return diagonal;
}

std::vector<std::complex<double>> hessenbergEigenvalues(const std::vector<std::vector<double>>& columns) {
  const int n = static_cast<int>(columns.size());
  const int one = 1;
  std::vector<double> dense = denseHessenberg(columns);
  std::vector<double> real(n);
  std::vector<double> imaginary(n);
  std::vector<double> work(n);
  int info = 0;
  if (n > 0) {
    dhseqr_("E", "N", &n, &one, &n, dense.data(), &n, real.data(), imaginary.data(), work.data(), &one,
            work.data(), &n, &info, 1, 1);
  }
  requireSuccess("DHSEQR", n, info);
  std::vector<std::complex<double>> values(n);
  std::transform(real.begin(), real.end(), imaginary.begin(), values.begin(),
                 [](double x, double y) { return std::complex(x, y); });
  return values;
}

std::vector<RitzPair> hessenbergEigenpairs(const std::vector<std::vector<double>>& columns) {
  const int n = static_cast<int>(columns.size());
  const int workSize = 4 * n;
  std::vector<double> dense = denseHessenberg(columns);
  std::vector<double> real(n);
  std::vector<double> imaginary(n);
  std::vector<double> vectors(dense.size());
  std::vector<double> work(workSize);
  int info = 0;
  if (n > 0) {
    claimBlasWorkspace();
    dgeev_("N", "V", &n, dense.data(), &n, real.data(), imaginary.data(), nullptr, &n, vectors.data(), &n,
           work.data(), &workSize, &info, 1, 1);
  }
  requireSuccess("DGEEV", n, info);
  std::vector<RitzPair> pairs(n);
  for (int j = 0; j < n; ++j) {
    pairs[j] = {{real[j], imaginary[j]},
                {vectors.begin() + startOf(j, n), vectors.begin() + startOf(j + 1, n)}};
  }
  return pairs;
}

}  // namespace Loxos::Details
