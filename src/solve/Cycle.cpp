#include "solve/Cycle.hpp"

#include <algorithm>
#include <array>

#include "support/Stage.hpp"

namespace Loxos::Details {

Cycle::CycleLevel::CycleLevel(const Level& level, const Array<bool>& isCoarse, SweepOrdering ordering)
    : A(level.A, orderForSweeps(level.A.rows, level.A.columns.size(), isCoarse, ordering), level.smooth) {}

Cycle::Cycle(const Levels& levels, const Settings& settings, const SmootherFactory& makeSmoother)
    : comm_(levels.front().comm()),
      type_(settings.cycle.type),
      sweeps_(settings.smoother.sweeps * (settings.smoother.type == SmootherSettings::symmetricGaussSeidel ? 2 : 1)),
      isPlain_(type_ != CycleType::NonlinearAmli && settings.smoother.isBuiltIn()) {
  const Stage stage("smoothers and transfers");
  if (levels.back().partition().size() <= settings.levels.maxDirectSize) {
    direct_.emplace(levels.back());
  }
  std::vector<double> nonzeros;
  for (const Level& level : levels) {
    const bool isLast = &level == &levels.back();
    CycleLevel& added =
        levels_.emplace_back(level, isLast ? Array<bool>() : level.splitting.isCoarse, settings.smoother.ordering);
    if (!(isLast && direct_)) {
      added.smoother = makeSmoother(level, added.A);
    }
    nonzeros.push_back(level.A.rows.numEntries());
  }
  nonzeros = comm_.sum(nonzeros);
  const std::vector<Visit> visits = scheduleVisits(nonzeros, direct_.has_value(), settings.cycle);
  for (std::size_t l = 0; l < levels.size(); ++l) {
    levels_[l].nonzeros = nonzeros[l];
    levels_[l].visit = visits[l];
    if (l + 1 < levels.size()) {
      levels_[l].restriction.emplace(levels[l].R, levels_[l + 1].A.order(), levels_[l].A.order());
      levels_[l].prolongation.emplace(levels[l].P, levels_[l].A.order(), levels_[l + 1].A.order());
    }
  }
  reserve(1);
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
    if (type_ == CycleType::NonlinearAmli && level.visit.twice) {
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
  if (type_ == CycleType::NonlinearAmli) {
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
    double perVisit = level.smoother ? (sweeps_ == 1 ? 2 * pass + vector : (2 * sweeps_ + 0.5) * pass) : direct_->bytes();
    if (level.restriction) {
      perVisit += level.restriction->bytes() + level.prolongation->bytes() + 3 * vector + 2 * levels_[l + 1].A.vectorBytes();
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
