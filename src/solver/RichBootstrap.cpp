#include "solver/RichBootstrap.hpp"

#include "base/Entrywise.hpp"
#include "base/Random.hpp"
#include "cycle/InverseIteration.hpp"
#include "setup/bootstrap/RichSettings.hpp"
#include "setup/vectors/Blocks.hpp"
#include "setup/vectors/PrincipalAxes.hpp"
#include "solver/Assembly.hpp"

namespace Loxos::Details {
namespace {

/// The right-hand sides of the vectors from `first` on.
Array<double> noiseBlock(const Array<GlobalId>& userIds, int seed, int first) {
  auto noise = uninitialized<double>("Loxos::Rich::noise", startOf(length(userIds), blockWidth));
  forEach("Loxos::Rich::noise", length(userIds), [=](int i) {
    const PointRandom random(seed, userIds(i));
    for (int k = 0; k < blockWidth; ++k) {
      noise(startOf(i, blockWidth) + k) = random(first + k);
    }
  });
  return noise;
}

}  // namespace

bool RichBootstrap::appliesTo(const Outcome& outcome) const {
  const BootstrapSettings& plan = job_.settings.setup.bootstrap;
  const InterpolationSettings& fit = job_.settings.setup.interpolation;
  const bool isFitChosen =
      fit.caliber != InterpolationSettings().caliber || fit.search != InterpolationSettings().search;
  const Cycle& cycle = outcome.inverse->cycle();
  return plan.richCaliber > 0 && plan.targetRate > 0 && plan.cycles > 0 && !isFitChosen &&
         outcome.isSymmetric() && outcome.kept.levels.size() > 1 && cycle.endsExactly() &&
         cycle.takesBlocks();
}

Outcome RichBootstrap::cycle(const Candidate& present) {
  const bool needsMore =
      present.outcome.kept.isRich || present.test.iterations > RichTuning::iterationsForMoreVectors;
  const int usual = larger(job_.settings.setup.vectors.count, 2 * job_.settings.setup.bootstrap.richCaliber);
  TestVectors vectors = improvedVectors(present.outcome, roundUp(needsMore ? 2 * usual : usual, blockWidth));
  const SetupSettings settings = richSettings(job_.settings.setup);
  AdmittedMatrix admitted = job_.admitMatrix();
  Assembly assembly(job_, admitted, true);
  descend(methodOfThePaper(settings, job_.problem.startingSet, job_.traffic),
          std::exchange(admitted.finest, {}), vectors, SpentVectors::Keep, assembly.sink());
  Outcome outcome = assembly.finish(present.outcome.kept.nullSpace);
  outcome.kept.vectors = {vectors, admitted.frame.scale};
  return outcome;
}

// The iteration needs double precision, since the solutions are up to 1e10 times their residuals.
TestVectors RichBootstrap::improvedVectors(const Outcome& present, int numSolved) {
  const LevelOutline& finest = present.kept.levels.front();
  const TestVectorSettings& settings = job_.settings.setup.vectors;
  const int numRows = finest.partition.numOwned();
  const auto& userVectors = job_.problem.userVectors;
  const VectorBlock vectors(numRows, numSolved + static_cast<int>(userVectors.size()));
  std::fill_n(vectors.data.data(), vectors.data.size(), 0.0F);

  iterates_.resize(numSolved / blockWidth);
  for (int first = 0; first < numSolved; first += blockWidth) {
    Array<double>& X = iterates_[first / blockWidth];
    X = X.size() > 0 ? X : zeros<double>("Loxos::Rich::iterates", startOf(numRows, blockWidth));
    improveByCG(*present.inverse, noiseBlock(job_.problem.userIds, settings.seed, first), X,
                RichTuning::steps);
  }
  roundAlongPrincipalAxes(finest.partition, iterates_, blockWidth, vectors);
  // The cycle keeps the first vector in spite of its rounding, so that must stay the near-null vector.
  forEach("Loxos::Rich::anchor", numRows, [&](int i) { vectors.row(i)[0] = finest.nearNull(i); });
  for (std::size_t k = 0; k < userVectors.size(); ++k) {
    setVector(finest.partition, vectors, numSolved + static_cast<int>(k),
              quotient(userVectors[k], finest.scale));
  }
  return {vectors, {}, {}};
}

}  // namespace Loxos::Details
