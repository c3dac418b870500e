#include "setup/bootstrap/RichSetup.hpp"

#include "base/Entrywise.hpp"
#include "base/Random.hpp"
#include "base/Stage.hpp"
#include "base/Vectors.hpp"
#include "krylov/InverseIteration.hpp"
#include "setup/strength/Strength.hpp"
#include "setup/vectors/Blocks.hpp"
#include "setup/vectors/PrincipalAxes.hpp"

namespace Loxos::Details {

namespace {

/// The blocks of solutions, with the near-null vector and the user's.
TestVectors asTestVectors(const ScaledMatrix& finest, const std::vector<Array<double>>& solutions,
                          const Array<float>& nearNull, const std::vector<Array<double>>& userVectors) {
  const int numSolved = blockWidth * static_cast<int>(solutions.size());
  const VectorBlock vectors(finest.numRows(), numSolved + static_cast<int>(userVectors.size()));
  std::fill_n(vectors.data.data(), vectors.data.size(), 0.0F);
  roundAlongPrincipalAxes(finest.partition(), solutions, blockWidth, vectors);
  // The cycle keeps the first vector in spite of its rounding, so that must stay the near-null vector.
  forEach("Loxos::Rich::anchor", finest.numRows(), [&](int i) { vectors.row(i)[0] = nearNull(i); });
  for (std::size_t k = 0; k < userVectors.size(); ++k) {
    setVector(finest.partition(), vectors, numSolved + static_cast<int>(k),
              quotient(userVectors[k], finest.scale));
  }
  return {vectors, {}, {}};
}

TrialFit trialWith(const ScaledMatrix& finest, TestVectors vectors, const Array<bool>& isCoarse,
                   const SetupSettings& settings) {
  const Stage stage("trial fit");
  const int depth = settings.interpolation.depth;
  Samples samples = weighTestVectors(finest, vectors, settings.vectors, {});
  const SearchGraph search = searchGraph(finest, nearNullVector(finest.A, samples), settings.strength, depth);
  search.overlap.columns.exchange(samples.vectors);
  return trialFit(finest, samples, search, isCoarse, settings.interpolation);
}

}  // namespace

SetupSettings richSettings(SetupSettings settings) {
  settings.vectors.sweeps = settings.vectors.coarseSweeps = 0;
  settings.vectors.adaptsSweeps = settings.vectors.anchor = false;
  settings.vectors.areSolutions = true;

  // Small rich levels are nearly dense, so smoothing them would cost more than solving them.
  settings.coarseSize = larger(settings.coarseSize, settings.coarseSizeOnManyRanks);

  settings.strength.couplings = RichTuning::couplings;
  settings.strength.threshold *= RichTuning::thresholdShare;
  settings.strength.isSampled = false;
  settings.strength.positiveShare = 1;

  settings.coarsening.maxStages = 1;
  settings.coarsening.largestMisfit = InterpolationTuning::poorMisfit;

  InterpolationSettings& fit = settings.interpolation;
  fit.search = Search::Greedy;
  fit.caliber = settings.bootstrap.richCaliber;
  fit.candidates = RichTuning::candidatesPerPoint * fit.caliber;
  fit.toleranceGrowth = RichTuning::toleranceGrowth;
  fit.ridge = RichTuning::ridge;
  fit.furtherPointRatio = 1;  // one point alone seldom gains much: it takes several to gain an order
  return settings;
}

TestVectors richVectors(const LinearSystem& system, const ScaledMatrix& finest, const LevelOutline& present,
                        const std::vector<Array<double>>& userVectors, const RowIds& ids,
                        const SetupSettings& settings, const std::function<void(const TrialFit&)>& review) {
  const VectorSpace space(finest.A, blockWidth);
  const auto ones = space.tabulate([](int, int) { return 1.0; });
  std::vector<Array<double>> blocks;  // in double precision, being up to 1e10 times their residuals
  const auto numFound = [&] { return blockWidth * static_cast<int>(blocks.size()); };
  const auto findUpTo = [&](int count) {
    while (numFound() < count) {
      const auto noise = space.tabulate([&, first = numFound()](int i, int c) {
        return PointRandom(settings.vectors.seed, ids.fromZero(i))(first + c);
      });
      const int numTerms =
          smaller(roundUp(count - numFound(), blockWidth) / blockWidth, RichTuning::termsOfASolve);
      const auto terms = termsOfSolution({system, space, noise, ones}, numTerms, RichTuning::stepsForATerm);
      blocks.insert(blocks.end(), terms.begin(), terms.end());
    }
    return asTestVectors(finest, blocks, present.nearNull, userVectors);
  };
  TestVectors vectors = findUpTo(settings.vectors.count);
  const TrialFit trial = trialWith(finest, vectors, present.splitting->isCoarse, settings);
  review(trial);
  const auto needed = static_cast<int>(std::ceil(RichTuning::vectorsPerPoint * trial.points));
  return needed > numFound() ? findUpTo(needed) : vectors;
}

}  // namespace Loxos::Details
