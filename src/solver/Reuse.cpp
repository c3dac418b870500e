#include "solver/Reuse.hpp"

#include "setup/reuse/KeptInterpolation.hpp"
#include "setup/rich/Settings.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/HierarchyTest.hpp"
#include "solver/Inspection.hpp"

namespace Loxos::Details {
namespace {

Hierarchy withNewValues(Hierarchy& previous, SetupContext& context) {
  if (previous.factorization) {
    return HierarchyBuilder::factorize(context, previous.factorization);
  }
  const KeptSetup& old = previous.kept;
  AdmittedMatrix admitted = context.takeAdmitted(previous.part);
  if (const auto multiple =
          old.interpolation ? rescaleLike(old, admitted.finest, admitted.frame) : std::nullopt) {
    HierarchyBuilder builder(context, admitted, previous.strategy, &previous);
    descendWithNewValues(std::exchange(admitted.finest, {}), old, *multiple, context.traffic, builder.sink());
    return builder.finish();
  }
  HierarchyBuilder builder(context, admitted, previous.strategy);
  descendWithInterpolation(
      std::exchange(admitted.finest, {}), old.levels,
      [&](std::size_t l) { return interpolationOf(previous, l); }, context.traffic, builder.sink());
  return builder.finish();
}

}  // namespace

std::optional<Hierarchy> reuse(Hierarchy& previous, SetupContext& context) {
  const ReuseSettings& settings = context.settings.reuse;
  const AdmittedMatrix& admitted =
      context.admitted(previous.factorization ? MatrixPart::Whole : previous.part);
  if (admitted.finest.isSymmetric != previous.hasSymmetricLevels()) {
    return std::nullopt;
  }
  const Baseline& baseline = previous.kept.baseline;
  const double drift = driftBetween(context.comm(), baseline.sketch, sketchOf(admitted.finest.A));
  if (hasDriftedTooFar(drift, settings)) {
    return std::nullopt;
  }
  double allowed = allowedIterations(baseline, drift, previous.numLevels(), settings);
  if (previous.strategy == Strategy::Rich && settings.isAutomatic()) {
    const double setup =
        RichTuning::bytesToBuild * admitted.finest.entries / context.settings.coarsest.expectedSolves;
    allowed =
        larger(allowed, iterationsWorthBearing(baseline, setup / previous.inverse->bytesPerIteration()));
  }
  // The same matrix keeps the same operator to the bit, unless a smoother from outside may have changed.
  const bool isUnchanged = context.settings.smoother.isBuiltIn() &&
                           !context.comm().any(admitted.fingerprint != previous.fingerprint);
  std::optional<Hierarchy> next;
  context.failureOf([&] {
    if (!isUnchanged) {
      previous.fingerprint = 0;  // its storage is about to take other values
    }
    Hierarchy built = isUnchanged ? previous : withNewValues(previous, context);
    built.kept.nullSpace = previous.kept.nullSpace;
    built.isReused = true;
    testHierarchy(built, context, {},
                  static_cast<int>(std::ceil(smaller(settlingShare * allowed, 1.0 * defaultRestart))));
    next = std::move(built);
  });
  if (!next) {
    return std::nullopt;
  }
  if (next->prediction.isCutShort() || next->prediction.iterations > allowed) {
    next->isReused = false;
    return next->strategy == Strategy::Rich ? std::move(next) : std::nullopt;
  }
  next->kept.baseline = {baseline.iterations, baseline.sketch, baseline.reuses + 1,
                         baseline.reusedIterations + next->prediction.iterations};
  next->kept.vectors = previous.kept.vectors;
  next->notes = previous.notes;
  return next;
}

}  // namespace Loxos::Details
