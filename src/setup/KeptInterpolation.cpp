#include "setup/KeptInterpolation.hpp"

#include <cmath>

#include "kernels/Entrywise.hpp"
#include "setup/CoarseLevel.hpp"

namespace Loxos::Details {
namespace {

bool areEqual(const Array<int>& a, const Array<int>& b) {
  const auto differs = KOKKOS_LAMBDA(int k) {
    return a(k) != b(k);
  };
  return a.size() == b.size() && sumOver<int>("Loxos::Reuse::compare", length(a), differs) == 0;
}

bool haveOnePattern(const Matrix& A, const Matrix& B) {
  return !A.comm().any(A.columns.ghosts() != B.columns.ghosts() ||
                       !areEqual(A.rows.offsets, B.rows.offsets) ||
                       !areEqual(A.rows.columns, B.rows.columns));
}

}  // namespace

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
  const double largest = largestMagnitude(level.partition(), change);
  return level.A.columns.withGhosts(tabulate<float>(
      "Loxos::smooth", level.numRows(),
      KOKKOS_LAMBDA(int i) { return static_cast<float>(smooth(i) * change(i) / largest); }));
}

void restoreUnitRows(const Level& fine, const Level& coarse, const Matrix& P) {
  const auto points = fine.splitting.coarsePoints;
  const auto fineScale = fine.scale;
  const auto coarseScale = P.columns.withGhosts(coarse.scale);
  const SparseRows rows = P.rows;
  forEach(
      "Loxos::Reuse::unitRows", length(points), KOKKOS_LAMBDA(int k) {
        const int entry = rows.offsets(points(k));
        rows.values(entry) = coarseScale(rows.columns(entry)) / fineScale(points(k));
      });
}

std::optional<Rescaling> rescalingTo(const Level& old, const Level& level) {
  constexpr double widestSpread =
      4;  // the kept masses, which tell null vectors, are then off by at most this
  const auto change = quotient(old.scale, level.scale);
  const double largest = largestMagnitude(level.partition(), change);
  const double smallest = 1 / largestMagnitude(level.partition(), quotient(level.scale, old.scale));
  if (!(smallest > 0 && largest <= widestSpread * smallest) || !haveOnePattern(old.A, level.A)) {
    return std::nullopt;
  }
  const double overall = 1 / (std::sqrt(largest) * std::sqrt(smallest));
  return Rescaling{overall, times(overall, change)};
}

}  // namespace Loxos::Details
