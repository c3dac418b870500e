#include "setup/Hierarchy.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/Entrywise.hpp"
#include "kernels/Relaxation.hpp"
#include "setup/Anchor.hpp"
#include "setup/Bootstrap.hpp"
#include "setup/CoarseLevel.hpp"
#include "setup/KeptInterpolation.hpp"
#include "setup/Sweeps.hpp"
#include "setup/TestVectors.hpp"
#include "support/Stage.hpp"

namespace Loxos::Details {
namespace {

/// CG needs iterations in proportion to the root of the condition number, which is about 1 / (1 - rate).
double relativeIterations(double rate) {
  const double root = std::sqrt(1 / (1 - std::clamp(rate, 0.01, 0.999)));
  return 1 / std::log((root + 1) / (root - 1));
}

Level finestLevelOf(const AdmittedMatrix& admitted) {
  Level finest;
  finest.A = admitted.A;
  finest.scale = admitted.scale;
  finest.mass = filled("Loxos::mass", finest.numRows(), 1.0);
  return finest;
}

void takeLargestOfAllRanks(Communicator& comm, std::vector<LevelSummary>& levels) {
  std::vector<Traffic> counts;
  for (const LevelSummary& level : levels) {
    counts.insert(counts.end(), {level.setup, level.cycle});
  }
  MPI_Allreduce(MPI_IN_PLACE, counts.data(),
                static_cast<int>(counts.size() * sizeof(Traffic) / sizeof(long long)), MPI_LONG_LONG, MPI_MAX,
                comm.raw());
  for (std::size_t l = 0; l < levels.size(); ++l) {
    levels[l].setup = counts[2 * l];
    levels[l].cycle = counts[2 * l + 1];
  }
}

}  // namespace

Hierarchy::Hierarchy(Communicator& comm, Problem problem, Settings settings, SmootherFactory makeSmoother,
                     Hierarchy* previous)
    : problem_(std::move(problem)),
      settings_(std::move(settings)),
      makeSmoother_(std::move(makeSmoother)),
      setupTraffic_(std::max<std::size_t>(settings_.levels.maxLevels,
                                          previous != nullptr ? previous->levels_.size() : 0)) {
  const Communicator::Charge charge(comm, setupTraffic_.front());
  summary_.reusedSetup = previous != nullptr && settings_.reuse.kept != Reuse::None && reuse(*previous);
  if (!summary_.reusedSetup) {
    learn();
    freshRate_ = summary_.measuredRate;
  }
  for (std::size_t l = 0; l < levels_.size(); ++l) {
    release(l);
  }
  if (boundaryColumns_) {
    boundaryTransfer_.emplace(*boundaryColumns_, cycle_->finest().order(), cycle_->finest().order());
    boundaryTransfer_->reserve(blockWidth);
    boundaryColumns_.reset();
  }
  summarize();
}

void Hierarchy::startAtFinest() {
  cycle_.reset();
  levels_.clear();
  const AdmittedMatrix admitted = admit(problem_.copyMatrix(), problem_.userIds);
  sign_ = admitted.sign;
  boundaryColumns_ = admitted.boundaryColumns;
  levels_.push_back(finestLevelOf(admitted));
}

/// Frees what the cycle has taken in with level l. It is most of the memory, and can be formed again from the
/// cycle's P and the user's matrix.
void Hierarchy::release(std::size_t l) {
  Level& level = levels_[l];
  const SparseRows pattern{level.A.rows.offsets, level.A.rows.columns, {}};
  level.A.rows = l == 0 && keepsInterpolation() ? pattern : SparseRows();
  level.T.reset();
  if (l > 0) {
    level.vectors = level.eigen.vectors = {};
  }
  if (!keepsInterpolation()) {
    level.R = {};
    level.mass = {};
    if (l > 0) {
      levels_[l - 1].P.rows = {};
    }
  }
}

Matrix Hierarchy::prolongator(std::size_t l) const {
  Matrix P = levels_[l].P;
  if (!keepsInterpolation()) {
    P.rows = cycle_->interpolation(l);
    restoreUnitRows(levels_[l], levels_[l + 1], P);
  }
  return P;
}

Levels Hierarchy::withInterpolation() const {
  Levels levels = levels_;
  for (std::size_t l = 0; l + 1 < levels.size(); ++l) {
    levels[l].P = prolongator(l);
  }
  return levels;
}

Levels Hierarchy::withOperators() {
  Levels levels{finestLevelOf(admit(problem_.copyMatrix(), problem_.userIds))};
  Bootstrap(levels, settings_, {}, setupTraffic_)
      .descendWithInterpolation(withInterpolation(), [](std::size_t) {});
  return levels;
}

/// The finest of `levels` must have its operator.
void Hierarchy::restoreTestVectors(Levels& levels) {
  Level& finest = levels.front();
  finest.takeVectorsOf(levels_.front());
  if (finest.vectors.count == 0) {
    startTestVectors(finest);
    relaxTestVectors(finest.A, finest.vectors, settings_.vectors.relaxation,
                     testVectorSweeps(levels, 0, settings_.vectors));
  }
}

Level Hierarchy::levelWithVectors() {
  if (levels_.front().vectors.count > 0) {
    return levels_.front();
  }
  Levels finest{finestLevelOf(admit(problem_.copyMatrix(), problem_.userIds))};
  restoreTestVectors(finest);
  return finest.front();
}

const Levels& Hierarchy::completeLevels() {
  if (completeLevels_.empty()) {
    completeLevels_ = withOperators();
  }
  return completeLevels_;
}

void Hierarchy::startCycle() {
  cycle_ = std::make_unique<Cycle>(levels_.front().comm(), settings_, makeSmoother_);
}

void Hierarchy::addToCycle(std::size_t l) {
  const Communicator::Charge charge(levels_[l].comm(), setupTraffic_[l]);
  cycle_->add(levels_, l);
}

Bootstrap::Finished Hierarchy::streamIntoCycle() {
  startCycle();
  return [this](std::size_t l) {
    if (!keepsInterpolation()) {
      levels_[l].R = {};
    }
    addToCycle(l);
    release(l);
  };
}

void Hierarchy::learn() {
  const BootstrapSettings& plan = settings_.bootstrap;
  startAtFinest();
  startTestVectors(levels_.front());
  const bool startsPlain = plan.cycles == 0 || plan.targetRate > 0;
  if (startsPlain) {
    bootstrap().descend(nullptr, streamIntoCycle());
  } else {
    bootstrap().cycle();
    buildCycle();
  }
  if (plan.cycles > 0 || settings_.reuse.slowdown > 0) {
    bootstrapWhileSlow(startsPlain ? 0 : 1);
  }
}

/// Test the method, update the vectors, build again. With a target rate, a cycle that does not help is
/// undone.
void Hierarchy::bootstrapWhileSlow(int cyclesRun) {
  const BootstrapSettings& plan = settings_.bootstrap;
  RateTest test = testMethod();
  while (cyclesRun < plan.cycles && levels_.size() > 1 && test.rate > plan.targetRate) {
    Levels earlierLevels = levels_;
    if (cyclesRun == 0) {
      levels_ = withOperators();
      restoreTestVectors(levels_);
      bootstrap().ascend();
    }
    updateTestVectors(test, cyclesRun++);
    std::unique_ptr<Cycle> earlierCycle = std::move(cycle_);
    bootstrap().cycle();
    buildCycle();
    const RateTest next = testMethod();
    if (plan.targetRate > 0 && next.rate >= test.rate) {
      earlierLevels.front().takeVectorsOf(levels_.front());  // relaxation has overwritten the earlier ones
      levels_ = std::move(earlierLevels);
      cycle_ = std::move(earlierCycle);
      break;
    }
    test = next;
  }
  summary_.bootstrapCycles = cyclesRun;
  summary_.measuredRate = test.rate;
}

/// Returns false if the result is too slow to keep.
bool Hierarchy::reuse(Hierarchy& previous) {
  startAtFinest();
  const Level& old = previous.levels_.front();
  levels_.front().takeVectorsOf(old);
  vectorScale_ = previous.vectorScale_;
  if (!keepsInterpolation()) {
    old.vectors.count > 0 ? rescaleTestVectors() : startTestVectors(levels_.front());
    bootstrap().descend(settings_.reuse.kept == Reuse::CoarsePoints ? &previous.levels_ : nullptr,
                        streamIntoCycle());
  } else if (!refreshOperators(previous)) {
    bootstrap().descendWithInterpolation(previous.withInterpolation(), streamIntoCycle());
  }
  freshRate_ = previous.freshRate_;
  if (settings_.reuse.slowdown == 0) {
    return true;
  }
  summary_.measuredRate = testMethod().rate;
  return relativeIterations(summary_.measuredRate) <=
         settings_.reuse.slowdown * relativeIterations(freshRate_);
}

/// The quick way to keep the interpolation: nothing changes but the values of each level's matrix.
/// Returns false, with nothing done, where that is not enough.
bool Hierarchy::refreshOperators(Hierarchy& previous) {
  if (!previous.keepsInterpolation() || previous.settings_.smoother.ordering != settings_.smoother.ordering) {
    return false;
  }
  const std::optional<Rescaling> rescaling = rescalingTo(previous.levels_.front(), levels_.front());
  if (!rescaling) {
    return false;
  }
  Matrix A = std::move(levels_.front().A);
  const auto byColumn = A.columns.withGhosts(rescaling->byRow);
  scaleEntries(A.rows, rescaling->byRow, byColumn);
  if (boundaryColumns_) {
    // They multiply right-hand sides, which are now the solution times byRow^2.
    scaleEntries(boundaryColumns_->rows, rescaling->byRow, reciprocal(byColumn));
  }
  levels_ = previous.levels_;
  levels_.front().A = std::exchange(A, {});
  startCycle();
  for (std::size_t l = 0; l < levels_.size(); ++l) {
    const Communicator::Charge charge(levels_[l].comm(), setupTraffic_[l]);
    levels_[l].scale = times(rescaling->overall, levels_[l].scale);
    if (l + 1 < levels_.size()) {
      levels_[l + 1].A = galerkinOperator(levels_[l], levels_[l + 1]);
    }
    cycle_->addInPlaceOf(*previous.cycle_, levels_, l);
    release(l);
  }
  return true;
}

void Hierarchy::startTestVectors(Level& finest) {
  const Stage stage("starting vectors");
  vectorScale_ = finest.scale;
  const KnownVectors known = knownVectors(finest, problem_.userVectors, settings_.vectors.anchor);
  finest.anchor = known.first;
  finest.vectors = initialTestVectors(finest, known.vectors, problem_.userIds, settings_.vectors);
}

/// Replaces vectors shared with an earlier setup by copies in the present scaling.
void Hierarchy::rescaleTestVectors() {
  Level& finest = levels_.front();
  const auto change = quotient(std::exchange(vectorScale_, finest.scale), finest.scale);
  const auto rescaled = [&](const VectorBlock& block) {
    VectorBlock copy = resized(block, finest.numRows(), block.capacity());
    scaleRows(copy, change);
    if (copy.count > 0) {
      normalize(finest.partition(), copy);
    }
    return copy;
  };
  finest.vectors = rescaled(finest.vectors);
  finest.eigen.vectors = rescaled(finest.eigen.vectors);
}

void Hierarchy::buildCycle() {
  startCycle();
  for (std::size_t l = 0; l < levels_.size(); ++l) {
    addToCycle(l);
  }
}

RateTest Hierarchy::testMethod() {
  const Level& finest = levels_.front();
  // An early estimate is about half the next one. Rates that are compared over time must be measured alike.
  const double clearlyFast = settings_.reuse.slowdown > 0 ? 0.0 : 0.2 * settings_.bootstrap.targetRate;
  return testCycle(*cycle_, finest.comm(), solvableRandomVector(finest, problem_.userIds),
                   settings_.bootstrap.testCycles, clearlyFast);
}

/// The error that the method is slowest on takes the place of a random vector.
void Hierarchy::updateTestVectors(const RateTest& test, int pass) {
  Level& finest = levels_.front();
  const int numKnown = 1 + static_cast<int>(problem_.userVectors.size());
  setVector(finest.partition(), finest.vectors, numKnown + pass % (finest.vectors.count - numKnown),
            test.slowError);
  normalize(finest.partition(), finest.vectors);
}

void Hierarchy::summarize() {
  Communicator& comm = levels_.front().comm();
  if (summary_.measuredRate < 0 && comm.size() > 1) {
    testCycle(*cycle_, comm, levels_.front().scale, 1, 0);  // to count its traffic
  }
  cycle_->describe(summary_);
  summary_.isLinear = settings_.cycle.type != CycleType::NonlinearAmli;
  summary_.isSymmetric = summary_.isLinear && settings_.smoother.isBuiltIn() && !boundaryTransfer_;
  summary_.isNegativeDefinite = sign_ < 0;
  for (std::size_t l = 0; l < levels_.size(); ++l) {
    LevelSummary& level = summary_.levels[l];
    level.rows = levels_[l].partition().size();
    level.ranks = levels_[l].partition().numActiveRanks();
    level.compatibleRelaxationRate = l + 1 < levels_.size() ? levels_[l].splitting.rate : 0.0;
    level.setup = setupTraffic_[l];
    const LevelSummary& finest = summary_.levels.front();
    summary_.gridComplexity +=
        static_cast<double>(level.rows) / static_cast<double>(std::max(finest.rows, 1LL));
    summary_.operatorComplexity +=
        static_cast<double>(level.nonzeros) / static_cast<double>(std::max(finest.nonzeros, 1LL));
  }
  takeLargestOfAllRanks(comm, summary_.levels);
}

Eigenpairs Hierarchy::eigenpairs() {
  if (levels_.front().eigen.vectors.count > 0 && !summary_.reusedSetup) {
    return levels_.front().eigen;
  }
  Levels levels = completeLevels();
  Bootstrap(levels, settings_, {}, setupTraffic_).ascend();
  return levels.front().eigen;
}

void Hierarchy::apply(double alpha, Columns<const double> X, double beta, Columns<double> Y) {
  constexpr int fewestForABlock = 3;
  const SweepOrder& order = cycle_->finest().order();
  const double* scale = levels_.front().scale.data();
  for (int first = 0; first < X.count;) {
    const bool asBlock = cycle_->takesBlocks() && X.count - first >= fewestForABlock;
    const int width = asBlock ? blockWidth : 1;
    const int count = std::min(width, X.count - first);
    cycle_->reserve(width);
    const Vectors b = cycle_->rightHandSide(width);
    toSweepOrder(order, sign_, scale, {X.data + first * X.stride, X.stride, count}, b);
    if (boundaryTransfer_) {
      // Boundary rows are solved by their right-hand sides; move those over to the interior's.
      boundaryValues_.reserve(boundaryTransfer_->vectorSize(), width);
      combine(order.numPositions(), 1, b, 0, boundaryValues_(width));
      boundaryTransfer_->add(-1, boundaryValues_(width), b);
    }
    cycle_->run(width);
    toRowOrder(order, alpha, scale, cycle_->solution(width), beta,
               {Y.data + first * Y.stride, Y.stride, count});
    first += count;
  }
}

}  // namespace Loxos::Details
