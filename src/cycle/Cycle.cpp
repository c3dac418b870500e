#include "cycle/Cycle.hpp"

#include <algorithm>
#include <array>

#include "base/Stage.hpp"
#include "cycle/smoothers/BuiltIn.hpp"

namespace Loxos::Details {

Cycle::Cycle(Communicator& comm, CyclePlan plan)
    : comm_(comm),
      plan_(std::move(plan)),
      isPlain_(plan_.cycle.type != CycleType::NonlinearAmli && plan_.smoother.isBuiltIn()) {}

// Phases cost two of a visit's six exchanges. On the finest level they always repay that in iterations.
Interfaces Cycle::interfacesOf(const ScaledMatrix& level) const {
  const int ranks = level.partition().numActiveRanks();
  if (ranks <= 1) {
    return Interfaces::OfThreads;
  }
  return levels_.empty() || level.entries / ranks > CycleTuning::latenciesWorthPhases * plan_.cycle.latency
             ? Interfaces::OfRanks
             : Interfaces::Ignored;
}

// A factor is solved on the host, and the Krylov method stays beside it. A coarse level goes to the host once
// it is so small that one thread takes it, since the result then does not depend on the threads.
bool Cycle::belongsOnDevice(const ScaledMatrix& level) const {
  if (!plan_.cycle.kernels.arePortable() || levels_.empty()) {
    return plan_.cycle.kernels.arePortable() && !isFactor();
  }
  return levels_.back().A->order().memory == Memory::Device &&
         comm_.any(level.A.rows.numEntries() > CycleTuning::mostEntriesLeftToHost ||
                   !Chunks::isAlwaysOne(level.numRows()));
}

bool Cycle::suitsPanels(const ScaledMatrix& level) const {
  return plan_.repaysPanels && plan_.smoother.ordering != SweepOrdering::Natural &&
         level.meanRowLength() > CycleTuning::shortestRowsInPanels;
}

std::shared_ptr<LevelOperator> Cycle::operatorOf(const Level& level) const {
  // A matrix that is solved exactly is never multiplied by, and only the order of its rows is needed.
  const Matrix A = coarsest_ ? identityLike(level.matrix.A) : level.matrix.A;
  if (belongsOnDevice(level.matrix)) {
    return portableOperator(A, level,
                            {level.matrix.meanRowLength() > CycleTuning::shortestRowsInPanels,
                             suitsPanels(level.matrix), plan_.cycle.kernels.mpiReadsDevice});
  }
  if (!coarsest_ && suitsPanels(level.matrix)) {
    return panelOperator(level.panels ? *level.panels : layOutPanels(A, level.matrix.isSymmetric), A,
                         level.nearNull, level.precision);
  }
  const auto& interpolation = level.interpolation;
  const SweepOrder order =
      orderForSweeps(A.rows, A.columns.size(),
                     interpolation ? A.columns.withGhosts(interpolation->splitting.isCoarse) : Array<bool>(),
                     plan_.smoother.ordering, coarsest_ ? Interfaces::Ignored : interfacesOf(level.matrix));
  return hostOperator(A, order, level.nearNull, level.precision);
}

void Cycle::add(const Level& level) {
  const Stage stage("smoothers and transfers");
  const std::shared_ptr<LevelOperator> A = operatorOf(level);
  if (waitingP_) {
    levels_.back().P = levels_.back().A->transferOf(*waitingP_, A->order());
  }
  levels_.emplace_back(A);
  waitingP_ = level.interpolation ? std::optional(level.interpolation->P) : std::nullopt;
  complete(level);
}

void Cycle::addInPlaceOf(Cycle& earlier, const Level& level) {
  const Stage stage("smoothers and transfers");
  const CycleLevel& old = earlier.levels_[levels_.size()];
  CycleLevel& added = levels_.emplace_back(old.A);
  added.A->refill(level.matrix.A, level.nearNull);
  added.P = old.P;
  added.b = old.b;
  added.x = old.x;
  complete(level);
}

SmootherFactory Cycle::smootherFactory(const ScaledMatrix& level, Memory memory) const {
  SmootherSettings smoother = plan_.smoother;
  if (!smoother.isBuiltIn()) {
    return plan_.makeSmoother;
  }
  // Under advection a coloured sweep carries the error only a cell or two downstream, and the next sweep
  // must run the same way to carry it on. A block sweep is worth two.
  smoother.sweeps += !isMatrixSymmetric_ && !suitsPanels(level) ? 1 : 0;
  if (memory == Memory::Device && !smoother.isPolynomial()) {
    smoother.sweeps *=
        suitsPanels(level) ? CycleTuning::degreesForABlockSweep : CycleTuning::degreesForASweep;
    smoother.sweeps *= smoother.type == SmootherSettings::symmetricGaussSeidel ? 2 : 1;
    smoother.type = SmootherSettings::polynomial;
  }
  return builtInSmoother(smoother);
}

/// Gives the newest level its solver.
void Cycle::complete(const Level& level) {
  const bool isLast = !level.interpolation;
  CycleLevel& added = levels_.back();
  isMatrixSymmetric_ = level.matrix.isSymmetric;
  added.load = {level.matrix.entries, max(level.matrix.partition().numActiveRanks(), 1),
                added.A->order().memory};
  if (isLast && !coarsest_) {
    coarsest_ = coarsestSolverFor(level.matrix, plan_.coarsest);
  }
  if (!isLast || !coarsest_) {
    added.smoother = smootherFactory(level.matrix, added.A->order().memory)(level.matrix, *added.A);
  }
  if (isLast) {
    schedule();
    reserve(1);
  }
}

void Cycle::schedule() {
  std::vector<LevelLoad> loads;
  loads.reserve(levels_.size());
  for (const CycleLevel& level : levels_) {
    loads.push_back(level.load);
  }
  // The AMLI polynomial is made for a real spectrum.
  CycleSettings settings = plan_.cycle;
  settings.type =
      settings.type == CycleType::LinearAmli && !isMatrixSymmetric_ ? CycleType::W : settings.type;
  const std::vector<Visit> visits = scheduleVisits(loads, coarsest_ != nullptr, settings);
  for (std::size_t l = 0; l < visits.size(); ++l) {
    levels_[l].visit = visits[l];
  }
}

void Cycle::reserve(int width) {
  int forTransfer = 0;
  for (CycleLevel& level : levels_) {
    const int positions = std::max(level.A->vectorSize(), forTransfer);
    level.A->reserve(width);
    level.b.reserve(positions, width);
    level.x.reserve(positions, width);
    if (plan_.cycle.type == CycleType::NonlinearAmli && level.visit.twice) {
      for (Workspace* vector : {&level.direction, &level.firstImage, &level.secondImage}) {
        vector->reserve(positions, width);
      }
    }
    if (level.smoother) {
      level.smoother->reserve(width);
    }
    if (level.P) {
      level.P->reserve(width);
      forTransfer = level.P->vectorSize();
    }
  }
}

void Cycle::run(int width) {
  for (CycleLevel& level : levels_) {
    level.traffic = {};
  }
  solveOn(0, width);
}

/// Approximates x = A^-1 b, and may overwrite b.
void Cycle::solveOn(std::size_t l, int width) {
  CycleLevel& level = levels_[l];
  if (isPlain_ && level.A->numPositions() == 0 && !(coarsest_ && coarsest_->needsAllRanks())) {
    return;  // this rank has no part in this level or any below
  }
  const Communicator::Charge charge(comm_, level.traffic);
  cycleOn(l, width);
  if (!level.visit.twice) {
    return;
  }
  if (plan_.cycle.type == CycleType::NonlinearAmli) {
    twoFlexibleCGSteps(l);
  } else {
    level.A->residual(level.visit.alpha, level.b(width), level.visit.beta, level.x(width), level.b(width));
    cycleOn(l, width);
  }
}

void Cycle::cycleOn(std::size_t l, int width) {
  CycleLevel& level = levels_[l];
  const Vectors b = level.b(width);
  const Vectors x = level.x(width);
  if (!level.smoother) {
    coarsest_->solve(level.A->order(), b, x);
    return;
  }
  const Iterate iterate = level.smoother->before(b, x);
  if (level.P) {
    level.A->restrictResidual(*level.P, iterate, b, x, levels_[l + 1].b(width));
    solveOn(l + 1, width);
    level.P->add(1, levels_[l + 1].x(width), x);
  }
  level.smoother->after(b, x);
}

/// x holds the first direction, B b.
void Cycle::twoFlexibleCGSteps(std::size_t l) {
  CycleLevel& level = levels_[l];
  const int n = level.A->numPositions();
  const Vectors b = level.b(1);
  const Vectors x = level.x(1);
  const Vectors first = level.direction(1);
  const Vectors firstImage = level.firstImage(1);
  const Vectors secondImage = level.secondImage(1);
  const auto local = [&](Vectors u, Vectors v) { return level.A->dot(u, v); };

  combine(n, 1, x, 0, first);
  level.A->residual(0, b, -1, x, firstImage);
  std::array<double, 2> one{local(first, firstImage), local(first, b)};
  comm_.sumInPlace(one.data(), one.size());
  const auto [firstEnergy, firstRho] = one;
  if (!(firstEnergy > 0)) {
    return;
  }
  const double firstStep = firstRho / firstEnergy;
  combine(n, -firstStep, firstImage, 1, b);

  cycleOn(l, 1);
  level.A->residual(0, b, -1, x, secondImage);
  std::array<double, 3> two{local(x, secondImage), local(x, b), local(x, firstImage)};
  comm_.sumInPlace(two.data(), two.size());
  const auto [energy, secondRho, overlap] = two;
  const double secondEnergy = energy - overlap * overlap / firstEnergy;
  // With less energy left, the second direction is the first again, up to rounding.
  const double secondStep = secondEnergy > roundingResidue * energy ? secondRho / secondEnergy : 0.0;
  combine(n, firstStep - secondStep * overlap / firstEnergy, first, secondStep, x);
}

void Cycle::describe(Summary& summary) const {
  summary.lastLevelIsFactorized = coarsest_ != nullptr;
  summary.isLinear = plan_.cycle.type != CycleType::NonlinearAmli;
  summary.isSymmetric = isPlain_;
  summary.isMatrixSymmetric = isMatrixSymmetric_;
  summary.levels.resize(levels_.size());
  long long visits = 1;
  double bytes = 0;
  for (std::size_t l = 0; l < levels_.size(); ++l) {
    const CycleLevel& level = levels_[l];
    const double vector = level.A->vectorBytes();
    if (level.visit.twice) {
      bytes +=
          static_cast<double>(visits) * (level.A->bytes() + 3 * vector);  // the residual between the visits
      visits *= 2;
    }
    double perVisit = level.smoother ? level.smoother->bytes() : coarsest_->bytes();
    if (level.P) {
      perVisit += 2 * level.P->bytes() + 2 * vector + 4 * levels_[l + 1].A->vectorBytes();
    }
    bytes += static_cast<double>(visits) * perVisit;
    summary.levels[l].nonzeros = static_cast<long long>(level.load.nonzeros);
    summary.levels[l].visits = visits;
    summary.levels[l].isOnDevice = level.A->order().memory == Memory::Device;
    summary.levels[l].cycle = level.traffic;
  }
  const double reordering = 7 * levels_.front().A->vectorBytes();
  summary.cycleBytes = comm_.sum(bytes + reordering);
}

}  // namespace Loxos::Details
