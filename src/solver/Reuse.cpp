#include "solver/Reuse.hpp"

#include "setup/reuse/KeptInterpolation.hpp"
#include "setup/rich/RichSetup.hpp"
#include "solver/Factorization.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/HierarchyTest.hpp"
#include "solver/Inspection.hpp"
#include "solver/selection/DirectStrategy.hpp"

namespace Loxos::Details {
namespace {

Hierarchy withNewValues(Hierarchy& previous, SetupContext& context) {
  previous.giveUpStorage();
  const KeptSetup& old = previous.kept;
  PreprocessedMatrix preprocessed = context.takePreprocessed(previous.part);
  if (const auto multiple = hasKeptPattern(old, preprocessed.finest.A)
                                ? rescaleLike(old, preprocessed.finest, preprocessed.frame)
                                : std::nullopt) {
    HierarchyBuilder builder(context, preprocessed, previous.strategy, &previous);
    descendWithNewValues(std::exchange(preprocessed.finest, {}), old, *multiple, context.traffic,
                         builder.sink());
    return builder.finish();
  }
  HierarchyBuilder builder(context, preprocessed, previous.strategy);
  descendWithInterpolation(
      std::exchange(preprocessed.finest, {}), old.levels,
      [&](std::size_t l) { return interpolationOf(previous, l); }, context.traffic, builder.sink());
  return builder.finish();
}

/// True if the setups serve so many more solves than was planned that slow levels should give way to a
/// factor. This is weighed again each time that the number has doubled.
bool solvesRepayFactor(Hierarchy& previous, SetupContext& context) {
  const double solves = context.expectedSolves();
  if (previous.factorization || solves < 2 * previous.plannedSolves ||
      !context.settings.reuse.isAutomatic() || !(previous.strategy == Strategy::Rich || previous.isPoor()) ||
      !allowsFactorization(context, &previous)) {
    return false;
  }
  previous.plannedSolves = solves;
  const double withLevels =
      solves * previous.prediction.iterations * previous.preconditioner->costOfIteration();
  return remainingCost(estimateFactor(context, withLevels), context) < withLevels;
}

/// The most that the old levels may predict on the new matrix.
double iterationsAllowedFor(const Hierarchy& previous, double drift, SetupContext& context) {
  const ReuseSettings& settings = context.settings.reuse;
  const Baseline& baseline = previous.kept.baseline;
  if (previous.factorization) {
    return poorIterations;  // it has a rule of its own
  }
  const double allowed = allowedIterations(baseline, drift, previous.numLevels(), settings);
  if (previous.strategy != Strategy::Rich || !settings.isAutomatic()) {
    return allowed;
  }
  const double setup =
      richCost(context.user().A, 0, context.settings.cycle.kernels) / context.expectedSolves();
  return max(allowed, iterationsWorthBearing(baseline, setup / previous.preconditioner->costOfIteration()));
}

}  // namespace

std::optional<Hierarchy> reuse(Hierarchy& previous, SetupContext& context) {
  const PreprocessedMatrix& preprocessed =
      context.preprocessed(previous.factorization ? MatrixPart::Whole : previous.part);
  if (preprocessed.finest.isSymmetric != previous.hasSymmetricLevels()) {
    return std::nullopt;
  }
  const Baseline& baseline = previous.kept.baseline;
  const double drift = driftBetween(context.comm(), baseline.sketch, sketchOf(preprocessed.finest.A));
  // The same matrix keeps the same operator to the bit, unless a smoother from outside may have changed.
  const bool isUnchanged = context.settings.smoother.isBuiltIn() &&
                           !context.comm().any(preprocessed.fingerprint != previous.fingerprint);
  if (hasDriftedTooFar(drift, context.settings.reuse) ||
      (!isUnchanged && solvesRepayFactor(previous, context))) {
    return std::nullopt;
  }
  const double allowed = iterationsAllowedFor(previous, drift, context);
  std::optional<Hierarchy> next;
  context.failureOf([&] {
    if (previous.factorization && !isUnchanged) {
      next = reuseFactorization(previous, context);
      return;
    }
    Hierarchy built = isUnchanged ? previous : withNewValues(previous, context);
    built.kept.nullSpace = previous.kept.nullSpace;
    built.isReused = true;
    testHierarchy(built, context, INFINITY,
                  static_cast<int>(std::ceil(min(settlingShare * allowed, 1.0 * defaultRestart))));
    next = std::move(built);
  });
  if (!next) {
    return std::nullopt;
  }
  next->isReused = !next->prediction.isCutShort() && next->prediction.iterations <= allowed;
  if (!next->isReused) {
    return next->strategy == Strategy::Rich ? std::move(next) : std::nullopt;
  }
  next->kept.baseline = {baseline.iterations, baseline.sketch, baseline.reuses + 1,
                         baseline.reusedIterations + next->prediction.iterations};
  next->kept.vectors = previous.kept.vectors;
  next->plannedSolves = previous.plannedSolves;
  next->notes = previous.notes;
  return next;
}

}  // namespace Loxos::Details
