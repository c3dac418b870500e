#include "cycle/RateTest.hpp"

#include <cmath>

#include "base/Stage.hpp"
#include "cycle/Spectrum.hpp"
#include "sparse/ColumnKernels.hpp"

namespace Loxos::Details {

RateTest testCycle(Inverse& inverse, const Array<double>& b, int numCycles, double clearlyFast) {
  constexpr double negligibleShare = 1e-10;  // of the largest energy: what is left is rounding
  const Stage stage("rate test");
  const Cycle& cycle = inverse.cycle();
  const LevelOperator& A = cycle.finest();
  const int n = A.numPositions();
  const Vectors residual = cycle.rightHandSide(1);
  const Vectors correction = cycle.solution(1);
  toSweepOrder(A.order(), 1, nullptr, {b.data(), 0, 1}, residual);
  std::vector<double> moments;
  double rate = 0;
  double energy = 0;
  double negligible = 0;
  for (int done = 0; done < numCycles && energy >= negligible && (done < 2 || rate >= clearlyFast); ++done) {
    inverse.run(1);
    const double before = localDot(n, correction.data, residual.data);
    A.residual(1, residual, 1, correction, residual);
    const std::vector<double> products =
        cycle.comm().sum(std::vector{before, localDot(n, correction.data, residual.data)});
    moments.insert(moments.end(), products.begin(), products.end());
    const double previous = std::exchange(energy, products[0] - products[1]);
    rate = previous > 0 ? std::sqrt(std::fabs(energy) / previous) : 0.0;
    negligible = larger(negligible, negligibleShare * energy);
  }
  const auto slowError = uninitialized<double>("Loxos::slowError", b.size());
  toRowOrder(A.order(), 1, nullptr, correction, 0, {slowError.data(), 0, 1});
  if (!std::isfinite(energy)) {
    return {INFINITY, INFINITY, false, slowError};
  }
  return {rate, iterationsOfCG(ritzValues(moments)), energy < -1e-6 * std::fabs(moments.front()), slowError};
}

}  // namespace Loxos::Details
