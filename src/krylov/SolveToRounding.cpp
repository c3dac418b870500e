#include "krylov/SolveToRounding.hpp"

#include <cfloat>
#include <cmath>

#include "krylov/Prediction.hpp"

namespace Loxos::Details {

VectorSpace::Vector solveToRounding(const KrylovStart& start) {
  // Sixteen digits take twice the steps of the eight that a prediction is for, and it may be off by half.
  constexpr int mostSteps = static_cast<int>(3 * poorIterations);
  const VectorSpace& space = start.space;
  const ByColumn peaks = space.largest(start.r);
  const ColumnValues units(peaks);
  const Columns<const double> r = space.read(start.r);
  space.fill(
      start.r, KOKKOS_LAMBDA(int i, int c) { return r(i, c) / (units[c] > 0 ? units[c] : 1.0); });
  const auto method = startKrylovMethod(start);
  const ByColumn firstResiduals = method->residuals();
  VectorSpace::Vector x = space.zero();
  for (bool isRunning = true; isRunning && method->steps() < mostSteps;) {
    method->step();
    space.combine({}, x, {}, x);
    method->addSolution(allColumns(1), x);
    const ByColumn sizes = space.norm(start.weights, x);
    isRunning = false;
    for (int c = 0; c < space.width(); ++c) {
      if (method->residuals()[c] <= DBL_EPSILON * (firstResiduals[c] + sizes[c])) {
        method->stop(c);
      }
      isRunning = isRunning || method->state(c) == KrylovMethod::State::Running;
    }
  }
  const ColumnValues atStart(firstResiduals);
  const Columns<const double> solution = space.read(x);
  space.fill(
      x, KOKKOS_LAMBDA(int i, int c) { return std::isfinite(atStart[c]) ? solution(i, c) * units[c] : NAN; });
  return x;
}

}  // namespace Loxos::Details
