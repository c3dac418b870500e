#include "solve/Cycle.hpp"

#include <algorithm>
#include <array>

#include "support/Stage.hpp"

namespace Loxos::Details {

Cycle::CycleLevel::CycleLevel(const Level& level, const Array<bool>& isCoarse, SweepOrdering ordering)
    : A(level.A,
        orderForSweeps(level.A.rows, level.A.columns.size(), isCoarse, ordering,
                       level.partition().numActiveRanks() > 1),
        level.smooth) {}

Cycle::Cycle(Communicator& comm, const Settings& settings, SmootherFactory makeSmoother)
    : comm_(comm),
      settings_(settings),
      makeSmoother_(std::move(makeSmoother)),
      isPlain_(settings.cycle.type != CycleType::NonlinearAmli && settings.smoother.isBuiltIn()) {}

void Cycle::add(const Levels& levels, std::size_t l) {
  const Stage stage("smoothers and transfers");
  const Level& level = levels[l];
  const bool isLast = l + 1 == levels.size();
  CycleLevel& added = levels_.emplace_back(
      level, isLast ? Array<bool>() : level.A.columns.withGhosts(level.splitting.isCoarse),
      settings_.smoother.ordering);
  added.nonzeros = comm_.sum(level.A.rows.numEntries());
  if (isLast && level.partition().size() <= settings_.levels.maxDirectSize) {
    direct_.emplace(level);
  } else {
    added.smoother = makeSmoother_(level, added.A);
  }
  if (l > 0) {
    CycleLevel& above = levels_[l - 1];
    above.restriction.emplace(pendingRestriction_, added.A.order(), above.A.order());
    above.prolongation.emplace(levels[l - 1].P, above.A.order(), added.A.order());
  }
  pendingRestriction_ = isLast ? Matrix() : level.R;
  if (isLast) {
    schedule();
    reserve(1);
  }
}

void Cycle::schedule() {
  std::vector<double> nonzeros;
  for (const CycleLevel& level : levels_) {
    nonzeros.push_back(level.nonzeros);
  }
  const std::vector<Visit> visits = scheduleVisits(nonzeros, direct_.has_value(), settings_.cycle);
  for (std::size_t l = 0; l < visits.size(); ++l) {
    levels_[l].visit = visits[l];
  }
}

void Cycle::reserve(int width) {
  const GhostTraffic* fromAbove = nullptr;
  for (CycleLevel& level : levels_) {
    const GhostTraffic* toBelow = level.restriction ? &level.restriction->ghosts() : nullptr;
    int positions = level.A.vectorSize();
    for (const GhostTraffic* ghosts : {&level.A.ghosts(), fromAbove, toBelow}) {
      if (ghosts != nullptr) {
        ghosts->reserve(width);
        positions = std::max(positions, ghosts->vectorSize());
      }
    }
    for (Workspace* vector : {&level.b, &level.x, &level.r}) {
      vector->reserve(positions, width);
    }
    if (settings_.cycle.type == CycleType::NonlinearAmli && level.visit.twice) {
      level.direction.reserve(positions, width);
      level.image.reserve(positions, width);
    }
    if (level.smoother) {
      level.smoother->reserve(width);
    }
    fromAbove = level.prolongation ? &level.prolongation->ghosts() : nullptr;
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
  if (isPlain_ && level.A.numPositions() == 0) {
    return;  // this rank has no part in this level or any below
  }
  const Communicator::Charge charge(comm_, level.traffic);
  cycleOn(l, width);
  if (!level.visit.twice) {
    return;
  }
  if (settings_.cycle.type == CycleType::NonlinearAmli) {
    twoFlexibleCGSteps(l);
  } else {
    level.A.residual(level.visit.alpha, level.b(width), level.visit.beta, level.x(width), level.b(width));
    cycleOn(l, width);
  }
}

void Cycle::cycleOn(std::size_t l, int width) {
  CycleLevel& level = levels_[l];
  const Vectors b = level.b(width);
  const Vectors x = level.x(width);
  const Vectors r = level.r(width);
  if (!level.smoother) {
    direct_->solve(level.A.order(), b, x);
    return;
  }
  level.smoother->before(b, x, r);
  if (level.restriction) {
    level.restriction->apply(r, levels_[l + 1].b(width));
    solveOn(l + 1, width);
    level.prolongation->add(1, levels_[l + 1].x(width), x);
  }
  level.smoother->after(b, x, r);
}

/// x holds the first direction, B b.
void Cycle::twoFlexibleCGSteps(std::size_t l) {
  CycleLevel& level = levels_[l];
  const int n = level.A.numPositions();
  const Vectors b = level.b(1);
  const Vectors x = level.x(1);
  const Vectors first = level.direction(1);
  const Vectors firstImage = level.image(1);
  const Vectors secondImage = level.r(1);
  const auto local = [n](Vectors u, Vectors v) { return localDot(n, u.data, v.data); };

  combine(n, 1, x, 0, first);
  level.A.residual(0, b, -1, x, firstImage);
  std::array<double, 2> one{local(first, firstImage), local(first, b)};
  comm_.sumInPlace(one.data(), one.size());
  const auto [firstEnergy, firstSlope] = one;
  if (!(firstEnergy > 0)) {
    return;
  }
  const double firstStep = firstSlope / firstEnergy;
  combine(n, -firstStep, firstImage, 1, b);

  cycleOn(l, 1);
  level.A.residual(0, b, -1, x, secondImage);
  std::array<double, 3> two{local(x, secondImage), local(x, b), local(x, firstImage)};
  comm_.sumInPlace(two.data(), two.size());
  const auto [energy, secondSlope, overlap] = two;
  const double secondEnergy = energy - overlap * overlap / firstEnergy;
  const double secondStep = secondEnergy > 1e-12 * energy ? secondSlope / secondEnergy : 0.0;
  combine(n, firstStep - secondStep * overlap / firstEnergy, first, secondStep, x);
}

void Cycle::describe(Summary& summary) const {
  summary.lastLevelIsFactorized = direct_.has_value();
  summary.levels.resize(levels_.size());
  const SmootherSettings& smoother = settings_.smoother;
  const int sweeps = smoother.sweeps * (smoother.type == SmootherSettings::symmetricGaussSeidel ? 2 : 1);
  long long visits = 1;
  double bytes = 0;
  for (std::size_t l = 0; l < levels_.size(); ++l) {
    const CycleLevel& level = levels_[l];
    const double matrix = level.A.bytes();
    const double vector = level.A.vectorBytes();
    // Each pass reads its matrix and vectors once and writes its result once.
    const double pass = matrix + 3 * vector;
    if (level.visit.twice) {
      bytes += static_cast<double>(visits) * pass;
      visits *= 2;
    }
    double perVisit =
        level.smoother ? (sweeps == 1 ? 2 * pass + vector : (2 * sweeps + 0.5) * pass) : direct_->bytes();
    if (level.restriction) {
      perVisit += level.restriction->bytes() + level.prolongation->bytes() + 3 * vector +
                  2 * levels_[l + 1].A.vectorBytes();
    }
    bytes += static_cast<double>(visits) * perVisit;
    summary.levels[l].nonzeros = static_cast<long long>(level.nonzeros);
    summary.levels[l].visits = visits;
    summary.levels[l].cycle = level.traffic;
  }
  const double reordering = 7 * levels_.front().A.vectorBytes();
  summary.cycleBytes = comm_.sum(bytes + reordering);
}

}  // namespace Loxos::Details
