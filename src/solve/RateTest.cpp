#include "solve/RateTest.hpp"

#include <cmath>

#include "support/Stage.hpp"

namespace Loxos::Details {

RateTest testCycle(Cycle& cycle, Communicator& comm, const Array<double>& start, int numCycles) {
  const Stage stage("rate test");
  const LevelOperator& A = cycle.finest();
  const int n = A.numPositions();
  Workspace storage;
  storage.reserve(A.vectorSize(), 1);
  const Vectors error = storage(1);
  const Vectors residual = cycle.rightHandSide(1);
  const auto updateResidual = [&] {
    A.residual(0, error, 1, error, residual);
    return -comm.sum(localDot(n, error.data, residual.data));
  };

  toSweepOrder(A.order(), 1, nullptr, {start.data(), 0, 1}, error);
  const double initial = updateResidual();
  double energy = initial;
  double rate = 0;
  for (int done = 0; done < numCycles && energy > 1e-12 * initial; ++done) {
    cycle.run(1);
    combine(n, 1, cycle.solution(1), 1, error);
    const double before = std::exchange(energy, updateResidual());
    rate = std::sqrt(larger(energy / before, 0.0));
  }
  const auto slowError = uninitialized<double>("Loxos::slowError", start.size());
  toRowOrder(A.order(), 1, nullptr, error, 0, {slowError.data(), 0, 1});
  return {rate, slowError};
}

}  // namespace Loxos::Details
