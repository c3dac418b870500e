#pragma once

#include "Loxos_Summary.hpp"
#include "cycle/coarsest/SparseFactorization.hpp"

// Work is counted in bytes of memory traffic, and never by the clock, so that every run decides alike.
namespace Loxos::Details {

/// Above so many predicted iterations the outlook is poor. Multigrid takes at most 25 on what it solves well,
/// and the prediction can be off by half as much again.
constexpr double poorIterations = 40;
/// Above so many the prediction is only a lower bound, so any factorisation within the fill is preferred.
constexpr double hopelessIterations = 60;
/// A setup with levels costs more than so many sweeps forward and back, so up to here the smoother works
/// alone.
constexpr double iterationsOfSmootherAlone = 15;

/// One iteration of CG: the cycle, the product with the matrix, and five passes over two vectors each.
inline double iterationCost(const Summary& summary, double rows) {
  return summary.cycleBytes + 12 * static_cast<double>(summary.levels.front().nonzeros) + 80 * rows;
}

/// Dense kernels do about three operations while a byte arrives. In 2D most of the time goes into assembling
/// small fronts, which the entries count.
inline double factorizationCost(const FactorCost& cost) {
  return cost.operations / 3 + 400 * cost.entries;
}

}  // namespace Loxos::Details
