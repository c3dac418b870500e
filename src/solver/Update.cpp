#include "solver/Update.hpp"

#include "setup/bootstrap/Bootstrap.hpp"
#include "setup/bootstrap/RichSettings.hpp"
#include "setup/nullspace/FloatingParts.hpp"
#include "setup/reuse/KeptInterpolation.hpp"
#include "setup/reuse/KeptVectors.hpp"
#include "solver/Assembly.hpp"

namespace Loxos::Details {
namespace {

Outcome finishUpdate(Assembly& assembly, const Outcome& previous, const Job& job) {
  Outcome outcome =
      assembly.finish(nullSpaceIf(assembly.seemsSingular() || previous.kept.nullSpace.dimension > 0, job));
  outcome.kept.vectors = previous.kept.vectors;
  return outcome;
}

Outcome refit(const Outcome& previous, Job& job, AdmittedMatrix& admitted, const Drift& drift) {
  const KeptSetup& old = previous.kept;
  // Further sweeps would only spoil rich vectors, and under advection would wash the vectors out of the
  // domain.
  const bool areRelaxed = old.vectors && (drift.distance == 0 || old.isRich || !admitted.finest.isSymmetric);
  SetupSettings settings = old.isRich ? richSettings(job.settings.setup) : job.settings.setup;
  settings.vectors.sweeps = areRelaxed ? 0 : settings.vectors.sweeps;
  const Method usual = methodOfThePaper(settings, job.problem.startingSet, job.traffic);
  const Method method =
      job.settings.reuse.kept == Reuse::CoarsePoints ? withCoarsePointsOf(old.levels, usual) : usual;
  TestVectors vectors =
      old.vectors ? vectorsInScalingOf(admitted.finest, *old.vectors) : job.startVectors(admitted.finest);
  Assembly assembly(job, admitted, old.isRich);
  if (vectors.eigen.vectors.count > 0) {
    Bootstrap bootstrap(method, {{admitted.finest, {}, std::nullopt}}, vectors);
    bootstrap.descend();
    std::for_each(bootstrap.levels().begin(), bootstrap.levels().end(), assembly.sink());
  } else {
    descend(method, std::exchange(admitted.finest, {}), vectors,
            old.vectors ? SpentVectors::Free : SpentVectors::Keep, assembly.sink());
  }
  Outcome outcome = finishUpdate(assembly, previous, job);
  outcome.hasRelaxedKeptVectors = old.vectors && !areRelaxed;
  if (!old.vectors) {
    outcome.kept.vectors = {vectors, admitted.frame.scale};
  }
  return outcome;
}

/// The quick way to keep the interpolation. Where it cannot be taken, nothing is done.
std::optional<Outcome> changeOnlyValues(Outcome& previous, Job& job, AdmittedMatrix& admitted) {
  const KeptSetup& old = previous.kept;
  if (!old.interpolation || previous.inverse->cycle().ordering() != job.settings.smoother.ordering) {
    return std::nullopt;
  }
  const std::optional<double> multiple = rescaleLike(old, admitted.finest, admitted.frame);
  if (!multiple) {
    return std::nullopt;
  }
  const bool keepsNullSpace = old.nullSpace.dimension > 0 && annihilates(admitted.finest, old.nullSpace);
  Assembly assembly(job, admitted, old.isRich, &previous);
  assembly.factorizeLastLevel(previous.factorization);
  descendWithNewValues(std::exchange(admitted.finest, {}), old, *multiple, job.traffic, assembly.sink());
  if (!keepsNullSpace) {
    return finishUpdate(assembly, previous, job);
  }
  Outcome outcome = assembly.finish(old.nullSpace);
  outcome.kept.vectors = old.vectors;
  return outcome;
}

Outcome keepInterpolation(Outcome& previous, Job& job, AdmittedMatrix& admitted) {
  if (std::optional<Outcome> quick = changeOnlyValues(previous, job, admitted)) {
    return std::move(*quick);
  }
  Assembly assembly(job, admitted, previous.kept.isRich);
  assembly.factorizeLastLevel(previous.factorization);
  descendWithInterpolation(
      std::exchange(admitted.finest, {}), previous.kept.levels,
      [&](std::size_t l) { return interpolationOf(previous, l); }, job.traffic, assembly.sink());
  return finishUpdate(assembly, previous, job);
}

/// A full setup on the new matrix is not known, so the further the matrix has drifted, the better it is
/// assumed to be.
double allowedIterations(const Baseline& baseline, const Drift& drift, std::size_t numLevels,
                         const ReuseSettings& settings) {
  if (settings.slowdown > 0) {
    return settings.slowdown *
           (baseline.iterations > 0 ? baseline.iterations : ReuseTuning::fewestIterations);
  }
  const double fresh = baseline.iterations / (1 + ReuseTuning::easingByDrift * drift.distance);
  return larger(numLevels > 1 ? ReuseTuning::predictedSlowdown * fresh
                              : ReuseTuning::slowdownOfOneLevel * baseline.iterations,
                ReuseTuning::predictedSlowdown * ReuseTuning::fewestIterations);
}

}  // namespace

std::optional<Outcome> update(Outcome& previous, Job& job) {
  const ReuseSettings& settings = job.settings.reuse;
  // A single level that needed no test vectors has nothing to refit. If it is factorised, it keeps its
  // analysis.
  const bool isSingle = previous.kept.levels.size() == 1;
  const bool isExact = isSingle && previous.factorization;
  const bool refits =
      settings.kept != Reuse::Interpolation && !isExact && !(isSingle && !previous.kept.vectors);
  if (refits &&
      (previous.factorization || (previous.kept.isRich && job.settings.setup.bootstrap.richCaliber == 0))) {
    return std::nullopt;
  }
  AdmittedMatrix admitted = job.admitMatrix();
  if (admitted.finest.isSymmetric != previous.isSymmetric()) {
    return std::nullopt;
  }
  const Sketch sketch = sketchOf(admitted.finest.A);
  Baseline baseline = previous.kept.baseline;
  baseline.sketch = baseline.sketch.value_or(sketch);
  const Drift drift = driftBetween(job.problem.partition, *baseline.sketch, sketch);
  if (drift.hasFreedRows && settings.slowdown <= ReuseTuning::promisedSlowdown) {
    return std::nullopt;
  }
  Outcome outcome =
      refits ? refit(previous, job, admitted, drift) : keepInterpolation(previous, job, admitted);
  if (previous.factorization && !outcome.factorization) {
    return std::nullopt;
  }
  const RateTest test = isExact ? testOfExactInverse() : testOutcome(outcome, job, Look::Brief);
  if (test.diverges() ||
      test.earlyIterations > allowedIterations(baseline, drift, outcome.kept.levels.size(), settings)) {
    return std::nullopt;
  }
  outcome.kept.baseline = baseline;
  outcome.isReused = true;
  outcome.rate = test.rate;
  outcome.predictedIterations = baseline.lateOverEarly * test.earlyIterations;
  outcome.advice = previous.advice;
  return outcome;
}

}  // namespace Loxos::Details
