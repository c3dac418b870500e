#pragma once

#include "solver/Hierarchy.hpp"

// The direct strategy: what a factor will cost, in which precision it is computed, and how long it is kept.
// All functions are collective.
namespace Loxos::Details {

/// Without an analysis. It may be a mere lower bound if the cost is above `budget` even so.
FactorSize estimateFactor(SetupContext& context, double budget = INFINITY);

/// The work that is left of a factorisation of this size and of the expected solves.
double remainingCost(const FactorSize& size, const SetupContext& context);

/// Orders and analyses the matrix.
void analyze(SparseFactorization& factorization, const FactorSize& estimate, SetupContext& context);

/// Factorises the matrix that was analysed, and tests the result. Single precision is tried first where it
/// would be cheaper for the expected solves. `known` may hold null vectors that were found before. Throws
/// SetupFailure.
Hierarchy factorizeAndTest(const std::shared_ptr<SparseFactorization>& factorization, const NullSpace& known,
                           SetupContext& context);

/// For a later matrix: the old factor as a preconditioner while that pays, and otherwise a new one in its
/// place. Throws SetupFailure.
Hierarchy reuseFactorization(Hierarchy& previous, SetupContext& context);

}  // namespace Loxos::Details
