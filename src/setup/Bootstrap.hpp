#pragma once

#include <functional>

#include "parameters/Settings.hpp"
#include "setup/Level.hpp"

namespace Loxos::Details {

/// The passes that build and rebuild a stack of levels, of which the finest must exist. All are collective.
class Bootstrap {
 public:
  /// Each level's communication is added to its entry of `traffic`, which has one for every level allowed.
  Bootstrap(Levels& levels, const Settings& settings, Array<bool> startingSet, std::vector<Traffic>& traffic)
      : levels_(levels), settings_(settings), startingSet_(std::move(startingSet)), traffic_(traffic) {}

  /// Told each level's index, in order, once the pass has no more use for that level.
  using Finished = std::function<void(std::size_t)>;

  /// One pass down. If `old` is given, its coarse points are kept.
  void descend(const Levels* old, const Finished& finished);

  /// One pass down that keeps the interpolation of `old`, and forms only the coarse operators.
  void descendWithInterpolation(const Levels& old, const Finished& finished);

  /// One pass up, which finds the lowest eigenpairs with the levels as they are.
  void ascend();

  /// A bootstrap V- or W-cycle.
  void cycle() { cycleFrom(0, levels_.front().partition().size()); }

 private:
  /// `lastBranched` is the size of the last level above that was visited twice, or of the finest.
  void cycleFrom(std::size_t l, GlobalId lastBranched);
  bool rebuildBelow(std::size_t l, const Levels* old, bool keepsVectors);
  void solveOnLastLevel();
  void returnTo(std::size_t l);

  Levels& levels_;
  const Settings& settings_;
  Array<bool> startingSet_;
  std::vector<Traffic>& traffic_;
};

}  // namespace Loxos::Details
