#pragma once

#include "solver/Outcome.hpp"

// Work is counted in bytes of memory traffic, and never by the clock, so that every run decides alike.
namespace Loxos::Details {

/// Above so many predicted iterations the outlook is poor. Multigrid takes at most 25 on what it solves well,
/// and the prediction can be off by half as much again.
constexpr double poorIterations = 40;
/// Rich levels gain little from a second cycle or a factorised coarse level, so they are left as they are up
/// to here.
constexpr double poorRichIterations = 50;
/// The outlook is also poor if the first cycles are already this slow, whatever the later ones predict.
constexpr double poorRate = 0.85;
/// Above so many the prediction is only a lower bound, so any factorisation within the fill is preferred.
constexpr double hopelessIterations = 60;

/// Whether the smoother is cheaper alone, by its test.
bool needsNoLevels(const RateTest& ofSmoother, const Job& job);

/// Those of the solves that are expected.
double costOfSolves(const Candidate& candidate, const Job& job);

/// That of a rich bootstrap cycle after these levels, and of the solves with its result.
double costOfEnriching(const Outcome& outcome, const Job& job);

double factorizationCost(const FactorCost& cost);

/// The most operations that a factorisation of this cost can have.
double operationsWithin(double cost);

}  // namespace Loxos::Details
