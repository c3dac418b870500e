#include "krylov/SolveToRounding.hpp"

#include <cfloat>
#include <cmath>

#include "krylov/Prediction.hpp"

namespace Loxos::Details {

VectorSpace::Vector solveToRounding(const KrylovStart& start) {
  // Sixteen digits take twice the steps of the eight that a prediction is for, and it may be off by half.
  constexpr int mostSteps = static_cast<int>(3 * poorIterations);
  const VectorSpace& space = start.space;
  const auto entryOf = [&](const VectorSpace::Vector& v, int i, int c) {
    return v(startOf(i, space.width()) + c);
  };
  const ByColumn peaks = space.largest(start.r);
  space.fill(start.r, [&](int i, int c) { return entryOf(start.r, i, c) / (peaks[c] > 0 ? peaks[c] : 1.0); });
  const auto method = startKrylovMethod(start);
  const ByColumn firstResiduals = method->residuals();
  VectorSpace::Vector x = space.zero();
  for (bool isRunning = true; isRunning && method->steps() < mostSteps;) {
    method->step();
    space.fill(x, [](int, int) { return 0.0; });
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
  space.fill(
      x, [&](int i, int c) { return std::isfinite(firstResiduals[c]) ? entryOf(x, i, c) * peaks[c] : NAN; });
  return x;
}

}  // namespace Loxos::Details
