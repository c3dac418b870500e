#pragma once

#include "cycle/smoothers/Smoother.hpp"

namespace Loxos::Details {

/// Overwrites a level's owned entries r, in row order, with M^-1 r. Collective.
using ApproximateInverse = std::function<void(double*)>;

/// Steps x += omega M^-1 (b - A x) with a preconditioner from outside. It damps one that would diverge, and
/// throws Loxos::Error on all ranks where no damping helps. Collective.
std::unique_ptr<Smoother> richardsonSmoother(const ScaledMatrix& level, const LevelOperator& A,
                                             ApproximateInverse inverse, const SmootherSettings& settings);

}  // namespace Loxos::Details
