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
  return {vectors, {}, {}, {}, numSolved};
}

TrialFit trialWith(const ScaledMatrix& finest, TestVectors vectors, const Array<bool>& isCoarse,
                   const SetupSettings& settings) {
  const Stage stage("trial fit");
  const int depth = settings.interpolation.depth;
  Samples samples = weighTestVectors(finest, 0, vectors, settings.vectors);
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

double richCost(const Matrix& A, int solves, const TrialFit& trial) {
  // Rows that fit poorly become coarse or slow the cycle, so the cost rises with the misfit.
  const double forMisfit = trial.isPoor ? trial.usualMisfit / InterpolationSettings().tolerance : 1.0;
  return forMisfit * (RichTuning::bytesToBuild + solves * RichTuning::bytesToSolve) *
         A.comm().sum(A.rows.numEntries());
}

RichVectorSearch::RichVectorSearch(LinearSystem system, ScaledMatrix finest, const LevelOutline& present,
                                   std::vector<Array<double>> userVectors, RowIds ids,
                                   const SetupSettings& settings)
    : system_(std::move(system)),
      finest_(std::move(finest)),
      nearNull_(present.nearNull),
      userVectors_(std::move(userVectors)),
      ids_(std::move(ids)),
      seed_(settings.vectors.seed) {
  constexpr double bytesPerValue = sizeof(double) + 3 * sizeof(float);  // with its residual and a copy
  const double numValues =
      1.0 * RichTuning::vectorsPerPoint * settings.interpolation.caliber * finest_.numRows();
  if (!finest_.comm().hasRoomFor(RichTuning::bytesHeld * finest_.A.rows.numEntries() +
                                 bytesPerValue * numValues)) {
    throw SetupFailure("it needs more memory than is free");
  }
  findUpTo(settings.vectors.count);
  trial_ = trialWith(finest_, vectors_, present.splitting->isCoarse, settings);
}

TestVectors RichVectorSearch::finish() {
  if (const auto needed = static_cast<int>(std::ceil(RichTuning::vectorsPerPoint * trial_.points));
      needed > numFound()) {
    findUpTo(needed);
  }
  return vectors_;
}

void RichVectorSearch::findUpTo(int count) {
  vectors_ = {};
  const VectorSpace space(finest_.A, blockWidth);
  const auto ones = space.tabulate([](int, int) { return 1.0; });
  while (numFound() < count) {
    const auto noise = space.tabulate(
        [&, first = numFound()](int i, int c) { return PointRandom(seed_, ids_.fromZero(i))(first + c); });
    const int numTerms =
        smaller(roundUp(count - numFound(), blockWidth) / blockWidth, RichTuning::termsOfASolve);
    const auto terms = termsOfSolution({system_, space, noise, ones}, numTerms, RichTuning::stepsForATerm);
    blocks_.insert(blocks_.end(), terms.begin(), terms.end());
  }
  vectors_ = asTestVectors(finest_, blocks_, nearNull_, userVectors_);
}

}  // namespace Loxos::Details
