#include "solver/Costs.hpp"

namespace Loxos::Details {
namespace {

/// Dense kernels do so many operations while a byte arrives.
constexpr double operationsPerByte = 3;

/// One iteration of CG: the cycle, the product with the matrix, and five passes over two vectors each.
double iterationCost(const Outcome& outcome, const Job& job) {
  Summary summary;
  outcome.inverse->describe(summary);
  return summary.cycleBytes + 12 * static_cast<double>(summary.levels.front().nonzeros) +
         80 * static_cast<double>(job.problem.partition.size());
}

}  // namespace

bool needsNoLevels(const RateTest& ofSmoother, const Job& job) {
  // Both are in iterations with the smoother. A setup costs more, but larger predictions are only lower
  // bounds.
  constexpr double ofASolveWithLevels = 15;
  constexpr double ofTheirSetup = 15;
  // After so fast a start only a few rows can be slow. Otherwise it is diffusion, whose iterations would
  // grow.
  constexpr double fastStart = 0.2;
  const double allowance =
      ofSmoother.rate < fastStart ? ofTheirSetup / job.settings.coarsest.expectedSolves : 0.0;
  return !ofSmoother.diverges() && ofSmoother.iterations <= ofASolveWithLevels + allowance;
}

double costOfSolves(const Candidate& candidate, const Job& job) {
  return job.settings.coarsest.expectedSolves * candidate.test.iterations *
         iterationCost(candidate.outcome, job);
}

double costOfEnriching(const Outcome& outcome, const Job& job) {
  // Both are in iterations with the present levels. A solve takes about 25, each twice as dear.
  constexpr double ofTheCycle = 130;
  constexpr double ofASolve = 50;
  return (ofTheCycle + job.settings.coarsest.expectedSolves * ofASolve) * iterationCost(outcome, job);
}

// In 2D most of the time goes into assembling small fronts, which the entries count.
double factorizationCost(const FactorCost& cost) {
  constexpr double bytesPerEntry = 400;
  return cost.operations / operationsPerByte + bytesPerEntry * cost.entries;
}

double operationsWithin(double cost) {
  return operationsPerByte * cost;
}

}  // namespace Loxos::Details
