#include "setup/reuse/KeptInterpolation.hpp"

#include <cmath>

#include "base/Entrywise.hpp"
#include "setup/galerkin/CoarseLevel.hpp"
#include "setup/reuse/Settings.hpp"

namespace Loxos::Details {
namespace {

bool areEqual(const Array<int>& a, const Array<int>& b) {
  return std::equal(a.data(), a.data() + a.size(), b.data(), b.data() + b.size());
}

bool haveOnePattern(const Matrix& A, const Matrix& B) {
  return !A.comm().any(A.columns.ghosts() != B.columns.ghosts() ||
                       !areEqual(A.rows.offsets, B.rows.offsets) ||
                       !areEqual(A.rows.columns, B.rows.columns));
}

/// A copy of the old P that suits the scaling of `level`.
Matrix inheritedInterpolation(const LevelOutline& old, const LevelOutline& oldCoarse, Matrix P,
                              const ScaledMatrix& level) {
  P.rows.values = copyOf(P.rows.values);
  // Undo the old scaling of the columns too, so that coarse points have unit rows again.
  const auto unitRows = quotient(atCoarsePoints(*old.splitting, level.scale), oldCoarse.scale);
  scaleEntries(P.rows, quotient(old.scale, level.scale), P.columns.withGhosts(unitRows));
  return P;
}

Array<float> inheritedNearNullVector(const LevelOutline& old, const ScaledMatrix& level) {
  if (!level.comm().any(old.nearNull.size() > 0)) {
    return {};
  }
  const auto change = quotient(old.scale, level.scale);
  const double largest = largestMagnitude(level.partition(), change);
  return level.A.columns.withGhosts(tabulate<float>("Loxos::nearNull", level.numRows(), [&](int i) {
    return static_cast<float>(old.nearNull(i) * change(i) / largest);
  }));
}

}  // namespace

void descendWithInterpolation(ScaledMatrix finest, const std::vector<LevelOutline>& old,
                              const InterpolationSource& oldP, TrafficByLevel& traffic,
                              const LevelSink& finished) {
  ScaledMatrix matrix = std::exchange(finest, {});
  for (std::size_t l = 0; l < old.size(); ++l) {
    const Communicator::Charge charge(matrix.comm(), traffic[l]);
    Level level{matrix, inheritedNearNullVector(old[l], matrix), std::nullopt, old[l].precision};
    if (old[l].splitting) {
      level.interpolation = {*old[l].splitting, inheritedInterpolation(old[l], old[l + 1], oldP(l), matrix)};
      matrix = galerkinLevel(level.matrix, *level.interpolation);
    }
    finished(level);
  }
}

void restoreUnitRows(const LevelOutline& fine, const LevelOutline& coarse, const Matrix& P) {
  const auto points = fine.splitting->coarsePoints;
  const auto coarseScale = P.columns.withGhosts(coarse.scale);
  forEach("Loxos::Reuse::unitRows", length(points), [&](int k) {
    const int entry = P.rows.offsets(points(k));
    P.rows.values(entry) = coarseScale(P.rows.columns(entry)) / fine.scale(points(k));
  });
}

bool hasKeptPattern(const KeptSetup& old, const Matrix& A) {
  return old.interpolation && haveOnePattern(old.interpolation->finestPattern, A);
}

std::optional<double> rescaleLike(const KeptSetup& old, ScaledMatrix& finest, ScalingAndElimination& frame) {
  const Array<double>& oldScale = old.levels.front().scale;
  const auto change = quotient(oldScale, finest.scale);
  const double largest = largestMagnitude(finest.partition(), change);
  const double smallest = 1 / largestMagnitude(finest.partition(), quotient(finest.scale, oldScale));
  if (!(smallest > 0 && largest <= ReuseTuning::widestScaleSpread * smallest)) {
    return std::nullopt;
  }
  const double multiple = 1 / (std::sqrt(largest) * std::sqrt(smallest));
  const auto byRow = times(multiple, change);
  scaleEntries(finest.A.rows, byRow, finest.A.columns.withGhosts(byRow));
  frame.rescale(byRow, byRow);
  finest.scale = frame.scale = times(multiple, oldScale);
  return multiple;
}

void descendWithNewValues(ScaledMatrix finest, const KeptSetup& old, double multiple, TrafficByLevel& traffic,
                          const LevelSink& finished) {
  ScaledMatrix matrix = std::exchange(finest, {});
  for (std::size_t l = 0; l < old.levels.size(); ++l) {
    const Communicator::Charge charge(matrix.comm(), traffic[l]);
    Level level{matrix, old.levels[l].nearNull, std::nullopt, old.levels[l].precision};
    if (const auto& splitting = old.levels[l].splitting) {
      const auto& [P, R] = old.interpolation->transfers[l];
      level.interpolation = {*splitting, P};
      matrix = galerkinLevelInScaling(R, level.matrix, P, times(multiple, old.levels[l + 1].scale),
                                      old.interpolation->masses[l + 1]);
    }
    finished(level);
  }
}

void keepInterpolationOf(const Level& level, std::optional<KeptInterpolation>& kept) {
  if (!kept) {
    kept = {level.matrix.A, {}, {}};
    SparseRows& pattern = kept->finestPattern.rows;
    pattern = {pattern.offsets, copyOf(pattern.columns), {}};  // the columns may be the user's own
  }
  kept->masses.push_back(level.matrix.mass);
  if (level.interpolation) {
    kept->transfers.push_back({level.interpolation->P, transpose(level.interpolation->P, Content::Values)});
  }
}

}  // namespace Loxos::Details
