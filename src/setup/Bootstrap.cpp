#include "setup/Bootstrap.hpp"

#include "setup/CoarseLevel.hpp"
#include "setup/Coarsen.hpp"
#include "setup/Eigensolver.hpp"
#include "setup/KeptInterpolation.hpp"
#include "setup/Sweeps.hpp"

namespace Loxos::Details {

void Bootstrap::descend(const Levels* old, const Finished& finished) {
  for (std::size_t l = 0; l < levels_.size(); ++l) {
    // Unless they are to be reused, those of the finest level are relaxed again when asked for.
    const bool keepsVectors = l == 0 && settings_.reuse.kept != Reuse::None;
    rebuildBelow(l, old, keepsVectors);
    levels_[l].vectors = keepsVectors ? levels_[l].vectors : VectorBlock();
    finished(l);
  }
}

void Bootstrap::descendWithInterpolation(const Levels& old, const Finished& finished) {
  for (std::size_t l = 0; l < old.size(); ++l) {
    const Communicator::Charge charge(levels_[l].comm(), traffic_[l]);
    levels_[l].smooth = inheritedSmoothVector(old[l], levels_[l]);
    if (l + 1 < old.size()) {
      inheritInterpolation(old[l], old[l + 1], levels_[l]);
      levels_.push_back(galerkinLevel(levels_[l]));
    }
    finished(l);
  }
}

void Bootstrap::ascend() {
  solveOnLastLevel();
  for (std::size_t l = levels_.size() - 1; l-- > 0;) {
    returnTo(l);
  }
}

void Bootstrap::cycleFrom(std::size_t l, GlobalId lastBranched) {
  // The cost stays linear in the unknowns only if the levels more than halve from one branching to the next.
  constexpr double shrinkage = 0.45;
  const GlobalId size = levels_[l].partition().size();
  const bool branches = settings_.bootstrap.shape == BootstrapShape::W &&
                        static_cast<double>(size) <= shrinkage * static_cast<double>(lastBranched);
  for (int visit = 0; visit < (branches ? 2 : 1); ++visit) {
    if (!rebuildBelow(l, nullptr, true)) {
      solveOnLastLevel();
      return;
    }
    cycleFrom(l + 1, branches ? size : lastBranched);
    returnTo(l);
  }
}

/// Replaces all levels below l by a new one, unless l is to be the last.
bool Bootstrap::rebuildBelow(std::size_t l, const Levels* old, bool keepsVectors) {
  levels_.resize(l + 1);
  Level& level = levels_[l];
  const Communicator::Charge charge(level.comm(), traffic_[l]);
  const bool isLast = old != nullptr ? l + 1 == old->size()
                                     : static_cast<int>(l) + 1 == settings_.levels.maxLevels ||
                                           level.partition().size() <= settings_.levels.coarseSize;
  if (isLast) {
    return false;
  }
  if (level.eigen.vectors.count > 0) {
    carryMassMatrixDown(levels_, l);
    relaxEigenpairs(level, nominalSweeps(l, settings_.vectors));
  }
  const CoarsePointHints hints{l == 0 ? startingSet_ : Array<bool>(),
                               old != nullptr ? &(*old)[l].splitting : nullptr};
  std::optional<Level> coarse =
      coarsen(level, testVectorSweeps(levels_, l, settings_.vectors), hints, settings_, keepsVectors);
  if (coarse) {
    levels_.push_back(std::move(*coarse));
    if (levels_[l].eigen.vectors.count > 0) {
      carryMassMatrixDown(levels_, l + 1);  // now, while level l has its operators
    }
  }
  return coarse.has_value();
}

void Bootstrap::solveOnLastLevel() {
  if (settings_.bootstrap.eigenvectors > 0) {
    const Communicator::Charge charge(levels_.back().comm(), traffic_[levels_.size() - 1]);
    carryMassMatrixDown(levels_, levels_.size() - 1);
    solveForEigenpairs(levels_.back(), settings_.bootstrap.eigenvectors);
  }
}

void Bootstrap::returnTo(std::size_t l) {
  const Communicator::Charge charge(levels_[l].comm(), traffic_[l]);
  interpolateEigenpairs(levels_[l + 1], levels_[l]);
  relaxEigenpairs(levels_[l], nominalSweeps(l, settings_.vectors));
}

}  // namespace Loxos::Details
