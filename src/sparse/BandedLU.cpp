#include "sparse/BandedLU.hpp"

#include <cmath>

#include "base/Memory.hpp"
#include "sparse/CuthillMcKee.hpp"

namespace Loxos::Details {

// NOLINTBEGIN(readability-identifier-naming): LAPACK's names
extern "C" void dgbtrf_(const int* m, const int* n, const int* kl, const int* ku, double* ab, const int* ldab,
                        int* ipiv, int* info);
extern "C" void dgbtrs_(const char* trans, const int* n, const int* kl, const int* ku, const int* nrhs,
                        const double* ab, const int* ldab, const int* ipiv, double* b, const int* ldb,
                        int* info, std::size_t transLength);
// NOLINTEND(readability-identifier-naming)

BandedLU::BandedLU(const GrowingRows& A, double nullPivot)
    : order_(reverseCuthillMcKee(A)), swaps_(A.numRows()), permuted_(A.numRows()) {
  const int n = A.numRows();
  std::vector<int> place(n);
  for (int i = 0; i < n; ++i) {
    place[order_[i]] = i;
  }
  const auto forEntries = [&](const auto& visit) {
    for (int i = 0; i < n; ++i) {
      for (int k = A.offsets[i]; k < A.offsets[i + 1]; ++k) {
        visit(place[i], place[A.columns[k]], A.values[k]);
      }
    }
  };
  forEntries([&](int i, int j, double /*value*/) { halfWidth_ = max(halfWidth_, std::abs(i - j)); });
  factor_.assign(startOf(n, stride()), 0.0);
  forEntries([&](int i, int j, double value) { entry(i, j) = value; });
  if (const int rows = stride(); n > 0) {
    claimBlasWorkspace();
    int firstZeroPivot = 0;  // LAPACK goes on past it, and it is mended with the small ones
    dgbtrf_(&n, &n, &halfWidth_, &halfWidth_, factor_.data(), &rows, swaps_.data(), &firstZeroPivot);
  }
  for (int i = 0; i < n; ++i) {
    entry(i, i) = std::fabs(entry(i, i)) < nullPivot ? 1.0 : entry(i, i);
  }
}

void BandedLU::solve(double* x) {
  const int n = static_cast<int>(order_.size());
  if (n == 0) {
    return;
  }
  for (int i = 0; i < n; ++i) {
    permuted_[i] = x[order_[i]];
  }
  const int rows = stride();
  const int one = 1;
  int badArgument = 0;
  dgbtrs_("N", &n, &halfWidth_, &halfWidth_, &one, factor_.data(), &rows, swaps_.data(), permuted_.data(), &n,
          &badArgument, 1);
  for (int i = 0; i < n; ++i) {
    x[order_[i]] = permuted_[i];
  }
}

}  // namespace Loxos::Details
