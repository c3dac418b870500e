#include "solver/Reuse.hpp"

#include "setup/reuse/KeptInterpolation.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/HierarchyTest.hpp"
#include "solver/Inspection.hpp"
#include "solver/ladder/Rung.hpp"

namespace Loxos::Details {
namespace {

Hierarchy withNewValues(Hierarchy& previous, SetupContext& context) {
  if (previous.factorization) {
    return factorize(context, previous.factorization);
  }
  const KeptSetup& old = previous.kept;
  AdmittedMatrix admitted = context.takeAdmitted(previous.part);
  const bool keepsOrder = previous.inverse->cycle().ordering() == context.settings.smoother.ordering;
  if (const auto multiple = old.interpolation && keepsOrder ? rescaleLike(old, admitted.finest, admitted.frame)
                                                            : std::nullopt) {
    HierarchyBuilder builder(context, admitted, previous.strategy, &previous);
    descendWithNewValues(std::exchange(admitted.finest, {}), old, *multiple, context.traffic, builder.sink());
    return builder.finish();
  }
  HierarchyBuilder builder(context, admitted, previous.strategy);
  descendWithInterpolation(
      std::exchange(admitted.finest, {}), old.levels, [&](std::size_t l) { return interpolationOf(previous, l); },
      context.traffic, builder.sink());
  return builder.finish();
}

}  // namespace

std::optional<Hierarchy> reuse(Hierarchy& previous, SetupContext& context) {
  const ReuseSettings& settings = context.settings.reuse;
  const AdmittedMatrix& admitted = context.admitted(previous.factorization ? MatrixPart::Whole : previous.part);
  if (admitted.finest.isSymmetric != previous.hasSymmetricLevels()) {
    return std::nullopt;
  }
  Baseline baseline = previous.kept.baseline;
  const Sketch sketch = sketchOf(admitted.finest.A);
  baseline.sketch = baseline.sketch.value_or(sketch);
  const Drift drift = driftBetween(context.problem.partition, *baseline.sketch, sketch);
  if (drift.hasFreedRows && settings.slowdown == 0 && !previous.factorization) {
    return std::nullopt;
  }
  const double allowed = allowedIterations(baseline, drift, previous.numLevels(), settings);
  std::optional<Hierarchy> next;
  tryToBuild(context.comm(), [&] {
    Hierarchy built = withNewValues(previous, context);
    built.kept.nullSpace = previous.kept.nullSpace;
    testHierarchy(built, context, [=](double iterations) { return iterations > allowed; });
    next = std::move(built);
  });
  if (!next || next->prediction.iterations > allowed) {
    return std::nullopt;
  }
  next->kept.baseline = baseline;
  next->kept.vectors = previous.kept.vectors;
  next->isReused = true;
  next->notes = previous.notes;
  return next;
}

}  // namespace Loxos::Details
