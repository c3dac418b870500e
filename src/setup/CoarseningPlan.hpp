#pragma once

#include "hierarchy/Level.hpp"
#include "setup/Settings.hpp"

namespace Loxos::Details {

/// A smaller level is set up in under a second, so a shortcut would save too little to be worth its risk. Not
/// a constant, so that tests can take the shortcuts on small problems.
inline GlobalId leastRowsForShortcuts = 100'000;

/// What the parameters and the size of a level allow for its coarsening.
struct CoarseningPlan {
  /// The default then tries classical levels first, if the matrix is a diagonally dominant M-matrix.
  bool mayBeClassical;
  /// Classical coarsening is then aggressive wherever that pays.
  bool mayBeAggressive;
  /// Compatible relaxation is then aggressive too, if a sample of the algebraic distances agrees with the
  /// matrix.
  bool samplesDistances;
  /// The ranges of rows in which threads choose coarse points apart from each other.
  Chunks subdomains;
};

/// For level l. Every choice of the coarsening that depends on the number of rows is made here.
CoarseningPlan planCoarsening(const SetupSettings& settings, std::size_t l, const ScaledMatrix& level);

}  // namespace Loxos::Details
