#include "solve/RateTest.hpp"

#include <cmath>

#include "kernels/ColumnKernels.hpp"
#include "support/Stage.hpp"

namespace Loxos::Details {

RateTest testCycle(Cycle& cycle, Communicator& comm, const Array<double>& b, int numCycles,
                   double clearlyFast) {
  const Stage stage("rate test");
  const LevelOperator& A = cycle.finest();
  const int n = A.numPositions();
  const Vectors residual = cycle.rightHandSide(1);
  const Vectors correction = cycle.solution(1);
  toSweepOrder(A.order(), 1, nullptr, {b.data(), 0, 1}, residual);
  double rate = 0;
  double energy = 0;
  double negligible = 0;
  for (int done = 0; done < numCycles && energy >= negligible && (done < 2 || rate >= clearlyFast); ++done) {
    cycle.run(1);
    const double before = localDot(n, correction.data, residual.data);
    A.residual(1, residual, 1, correction, residual);
    const double previous =
        std::exchange(energy, comm.sum(before - localDot(n, correction.data, residual.data)));
    rate = previous > 0 ? std::sqrt(larger(energy / previous, 0.0)) : 0.0;
    negligible = larger(negligible, 1e-10 * energy);
  }
  const auto slowError = uninitialized<double>("Loxos::slowError", b.size());
  toRowOrder(A.order(), 1, nullptr, correction, 0, {slowError.data(), 0, 1});
  return {rate, slowError};
}

}  // namespace Loxos::Details
