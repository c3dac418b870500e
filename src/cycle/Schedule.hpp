#pragma once

#include <vector>

#include "cycle/Settings.hpp"

namespace Loxos::Details {

/// How a level is solved each time the one above asks: by its cycle B once, or as B (alpha - beta A B).
struct Visit {
  bool twice = false;
  double alpha = 2;
  double beta = 1;
};

struct LevelLoad {
  double nonzeros = 0;
  int ranks = 1;  ///< that hold any
  Memory memory = Memory::Host;
};

/// Chooses the levels that are visited twice from their sizes, so that a cycle's cost stays linear in
/// the problem's and its ranks and their device wait little, and gives each a polynomial that keeps the cycle
/// positive definite.
std::vector<Visit> scheduleVisits(const std::vector<LevelLoad>& levels, bool lastIsExact,
                                  const CycleSettings& settings);

}  // namespace Loxos::Details
