#include "krylov/Prediction.hpp"

#include <cfloat>
#include <cmath>

#include "base/Stage.hpp"

namespace Loxos::Details {
namespace {

constexpr double predictedTolerance = 1e-8;
/// Ritz values are trusted once the residual and the error have fallen to this. Slow errors hide behind
/// faster ones until then.
constexpr double settledError = 1e-2;
/// A step may then still raise the Chebyshev bound by this factor.
constexpr double settledGrowth = 1.1;
/// Krylov methods speed up once they have found the extreme eigenvalues, which the Chebyshev bound ignores.
/// So a solve takes at most about twice the steps of a settled test, and so many more.
constexpr double stepsBeyondTest = 8;
/// A Ritz value that at least halves in a step is heading for an isolated eigenvalue, since in a continuous
/// spectrum it falls like 1 / steps^2. Below this, that eigenvalue may be zero.
constexpr double vanishingEigenvalue = 1e-3;

std::pair<double, double> extremeMagnitudes(const std::vector<std::complex<double>>& values) {
  std::pair<double, double> extremes{1, 1};
  for (const std::complex<double>& value : values) {
    extremes = {smaller(extremes.first, std::abs(value)), larger(extremes.second, std::abs(value))};
  }
  return extremes;
}

}  // namespace

double chebyshevIterations(double least, double greatest) {
  const double root = std::sqrt(greatest / larger(least, DBL_EPSILON));
  return larger(1.0, std::log(predictedTolerance / 2) / std::log((root - 1) / (root + 1)));
}

double leastEigenvalueOf(const KrylovMethod& method, int column) {
  return extremeMagnitudes(method.ritzValues(column)).first;
}

int Prediction::reportedIterations() const {
  return static_cast<int>(std::ceil(isSettled ? iterations : smaller(iterations, steps / settlingShare)));
}

Prediction predict(const KrylovStart& start, const PredictionPlan& plan) {
  const Stage stage("rate test");
  const auto method = startKrylovMethod(start);
  const double initial = method->residuals()[0];
  Prediction seen;
  seen.isSettled = initial == 0;
  for (double bound = 0; !seen.isSettled && seen.steps < plan.mostSteps;) {
    method->step();
    seen.steps = method->steps();
    if (seen.state = method->state(0); seen.state != KrylovMethod::State::Running) {
      seen.suggestsNullVector = true;
      seen.iterations = INFINITY;
      break;
    }
    const auto [least, greatest] = extremeMagnitudes(method->ritzValues(0));
    const bool isFalling = seen.steps > 1 && 2 * least < seen.leastEigenvalue;
    const double boundBefore = std::exchange(bound, chebyshevIterations(least, greatest));
    seen.leastEigenvalue = least;
    seen.rate = seen.steps < plan.leastSteps ? 1 - least : seen.rate;

    const double residual = method->residuals()[0] / initial;
    const double left = larger(residual, method->errorLeft(0));
    const bool isHalfSolved = residual < std::sqrt(predictedTolerance);
    seen.isSettled = isHalfSolved || (seen.steps >= plan.leastSteps && left < settledError &&
                                      bound < settledGrowth * boundBefore);
    const double bySteps = 2 * seen.steps + stepsBeyondTest;
    const auto atPaceOf = [&](double share) {
      return seen.steps * std::log(predictedTolerance) / std::log(share);
    };
    if (isHalfSolved) {
      seen.iterations = atPaceOf(residual);
    } else if (seen.isSettled) {
      // Under advection GMRES is slower than the eigenvalues promise. CG's error lags a step behind.
      const double byPace = atPaceOf(smaller(residual, method->errorLeft(0)));
      seen.iterations = smaller(larger(bound, byPace), bySteps);
    } else {
      seen.iterations = std::sqrt(bound * smaller(bound, bySteps));
    }
    seen.diverges = seen.isHopeless() && greatest > 2 && residual > 0.5;
    seen.suggestsNullVector = isFalling && least < vanishingEigenvalue;
    if (isFalling ? seen.suggestsNullVector && plan.stopsAtNullVector
                  : !seen.isSettled && plan.isTooSlow && plan.isTooSlow(seen.iterations)) {
      break;
    }
  }
  seen.iterations = larger(seen.iterations, 1.0);
  seen.slowError = seen.steps > 0 ? slice(method->direction(), 0, start.space.numRows()) : Array<double>();
  return seen;
}

}  // namespace Loxos::Details
