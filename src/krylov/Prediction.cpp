#include "krylov/Prediction.hpp"

#include <cfloat>
#include <cmath>

namespace Loxos::Details {
namespace {

using State = KrylovMethod::State;
using Vector = VectorSpace::Vector;

constexpr double predictedTolerance = 1e-8;
/// Ritz values are trusted once the largest error has fallen to this. Slow errors hide behind faster ones
/// until then.
constexpr double settledError = 1e-2;
/// The least Ritz value has settled when a step adds fewer iterations to the Chebyshev bound.
constexpr double settledGrowth = 2;
/// Krylov methods speed up once they have found the extreme eigenvalues, which the Chebyshev bound ignores.
/// So a solve takes at most about this multiple of the steps of a settled test, and so many more.
constexpr double multipleOfTest = 2.25;
constexpr double stepsBeyondTest = 8;
/// If a step takes the residual to this share and leaves the error, that error belongs to an isolated
/// eigenvalue. In a continuous spectrum the residual falls only like a power of the steps.
constexpr double isolatedPace = 0.7;
/// Once the residual is so far ahead of the error, that eigenvalue may be zero.
constexpr double vanishingEigenvalue = 1e-6;
/// The method's own residual goes on falling below rounding, but tells nothing there.
constexpr double vanishingResidual = DBL_EPSILON / 100;

/// One cycle by itself amplifies the error of an eigenvalue of M A beyond this.
constexpr double divergentEigenvalue = 2;
/// A Krylov method that leaves more of the residual in a whole test has not made up for that.
constexpr double stalledResidual = 0.5;

/// `bound` is Chebyshev's.
double iterationsFrom(const Prediction& seen, double residual, double bound) {
  const double bySteps = multipleOfTest * seen.steps + stepsBeyondTest;
  const auto atPaceOf = [&](double share) {
    return seen.steps * std::log(predictedTolerance) / std::log(share);
  };
  if (seen.error < std::sqrt(predictedTolerance)) {
    return atPaceOf(seen.error);
  }
  if (!seen.isSettled) {
    return std::sqrt(bound * min(bound, bySteps));
  }
  // Under advection GMRES is slower than the eigenvalues promise. The residual of a rough solution falls
  // faster at first than that of a solve, and its largest error slower, so the pace is their mean.
  const double byPace = atPaceOf(std::sqrt(residual * seen.error));
  return std::min({max(bound, byPace), atPaceOf(seen.error), bySteps});
}

}  // namespace

double chebyshevIterations(double least, double greatest) {
  const double root = std::sqrt(greatest / max(least, DBL_EPSILON));
  return max(1.0, std::log(predictedTolerance / 2) / std::log((root - 1) / (root + 1)));
}

double leastEigenvalueOf(const KrylovRun& method, int column) {
  double least = 1;
  for (const std::complex<double>& value : method.ritzValues(column)) {
    least = min(least, std::abs(value));
  }
  return least;
}

int Prediction::reportedIterations() const {
  return static_cast<int>(std::ceil(isSettled ? iterations : min(iterations, steps / settlingShare)));
}

/// The Krylov method on a known solution. GMRES restarts from the error that is left.
class Predictor::KnownSolve {
 public:
  explicit KnownSolve(const KnownSolution& problem)
      : problem_(problem),
        space_(problem.space),
        projection_(problem.system.projectionUnder(space_.view(problem.weights))),
        solution_(problem.solution),
        error_(space_.create()) {
    start();
    firstResidual_ = method_->residuals()[0];
    firstError_ = largestOf(solution_);
  }

  bool isTrivial() const { return firstResidual_ == 0; }
  State state() const { return method_->state(0); }
  double residual() const { return method_->residuals()[0] / firstResidual_; }
  double error() const { return largestOf(error_) / firstError_; }
  /// The extreme magnitudes among one and the Ritz values.
  std::pair<double, double> spectrum() const { return spectrum_; }

  void step() {
    if (!problem_.system.allowsCG && method_->steps() == defaultRestart) {
      solution_ = space_.copyOf(error_);
      start();
    }
    method_->step();
    space_.combine(allColumns(1), solution_, {}, error_);
    method_->addSolution(allColumns(-1), error_);
    for (const std::complex<double>& value : method_->ritzValues(0)) {
      spectrum_ = {min(spectrum_.first, std::abs(value)), max(spectrum_.second, std::abs(value))};
    }
  }

  double errorNorm() const { return std::sqrt(squaredNormOf(error_) / squaredNormOf(problem_.solution)); }
  Array<double> slowError() const {
    return space_.onHost(isBreakdown(state()) ? method_->direction() : error_);
  }

 private:
  void start() {
    const Vector r = space_.create();
    space_.multiply(solution_, r);
    if (projection_) {
      projection_(space_.view(r));
    }
    method_ = startKrylovMethod({problem_.system, space_, r, problem_.weights, projection_});
  }

  double largestOf(const Vector& x) const { return space_.largest(x, problem_.sizes)[0]; }

  double squaredNormOf(const Vector& x) const {
    const Vector scratch = space_.create();
    if (problem_.system.allowsCG) {
      return std::fabs(space_.multiplyWithEnergy(x, scratch)[0]);
    }
    space_.unweigh(problem_.sizes, x, scratch);
    return space_.dots({scratch}, scratch).front()[0];
  }

  KnownSolution problem_;
  const VectorSpace& space_;
  Projection projection_;
  Vector solution_;  ///< of the present run
  Vector error_;
  std::unique_ptr<KrylovMethod> method_;
  double firstResidual_ = 0;
  double firstError_ = 0;
  std::pair<double, double> spectrum_{1, 1};
};

Predictor::Predictor(const KnownSolution& problem) : solve_(std::make_unique<KnownSolve>(problem)) {
  seen_.isSettled = solve_->isTrivial();
}

Predictor::~Predictor() = default;

Prediction Predictor::run(const PredictionPlan& plan) {
  KnownSolve& solve = *solve_;
  Prediction& seen = seen_;
  seen.exceedsLimit = false;
  while (!seen.isSettled && seen.steps < plan.mostSteps) {
    solve.step();
    ++seen.steps;
    const double residualBefore = std::exchange(residual_, solve.residual());
    const double errorBefore = std::exchange(seen.error, plan.watchesResidual ? residual_ : solve.error());
    const auto [least, greatest] = solve.spectrum();
    const double boundBefore = std::exchange(bound_, chebyshevIterations(least, greatest));
    seen.leastEigenvalue = least;
    seen.state = solve.state();
    const bool isExhausted = residual_ < vanishingResidual || seen.state == State::IndefiniteMatrix;
    const bool isIsolated = seen.steps > 1 && residual_ < isolatedPace * residualBefore &&
                            seen.error > isolatedPace * errorBefore;
    const bool isSteady =
        seen.steps >= plan.leastSteps && !isIsolated && bound_ < boundBefore + settledGrowth;
    const bool hasRunEnough = isExhausted || (isSteady && !plan.isThorough);
    seen.isSettled = seen.error < (hasRunEnough ? settledError : std::sqrt(predictedTolerance));
    seen.iterations = iterationsFrom(seen, residual_, bound_);
    seen.isLimitedByRounding = !seen.isSettled && isExhausted;
    seen.diverges = seen.isHopeless() && greatest > divergentEigenvalue && residual_ > stalledResidual;
    const bool cannotGoOn = seen.isLimitedByRounding || seen.state != State::Running;
    seen.suggestsNullVector = !seen.isSettled && (cannotGoOn || residual_ < vanishingEigenvalue * seen.error);
    if (cannotGoOn || (seen.suggestsNullVector && plan.stopsAtNullVector)) {
      break;
    }
    seen.exceedsLimit = !seen.isSettled && !isIsolated && seen.iterations > plan.iterationLimit &&
                        seen.steps < plan.mostSteps;
    if (seen.exceedsLimit) {
      break;
    }
  }
  seen.iterations = max(seen.iterations, 1.0);
  if (seen.steps > 0) {
    seen.errorNorm = seen.isSettled ? seen.error : solve.errorNorm();
    seen.slowError = solve.slowError();
  }
  return seen;
}

}  // namespace Loxos::Details
