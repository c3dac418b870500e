#include "cycle/ResidualTest.hpp"

#include <cmath>

#include "cycle/Spectrum.hpp"
#include "sparse/ColumnKernels.hpp"

namespace Loxos::Details {
namespace {

/// The generalised conjugate residual method, without the solution, which is not wanted.
class LeastResiduals {
 public:
  LeastResiduals(Inverse& inverse, const Array<double>& b)
      : inverse_(inverse), A_(inverse.cycle().finest()), residual_(inverse.cycle().rightHandSide(1)) {
    toSweepOrder(A_.order(), 1, nullptr, {b.data(), 0, 1}, residual_);
    norms_.push_back(std::sqrt(inner(residual_, residual_)));
  }

  void step() {
    const int n = A_.numPositions();
    inverse_.run(1);
    Workspace storage;
    storage.reserve(n, 1);
    const Vectors image = storage(1);
    A_.residual(0, residual_, -1, inverse_.cycle().solution(1), image);
    for (const Workspace& earlier : images_) {
      combine(n, -inner(earlier(1), image), earlier(1), 1, image);
    }
    const double size = std::sqrt(inner(image, image));
    combine(n, size > 0 ? 1 / size : 0.0, image, 0, image);
    combine(n, -inner(image, residual_), image, 1, residual_);
    images_.push_back(storage);
    norms_.push_back(std::sqrt(inner(residual_, residual_)));
  }

  int steps() const { return static_cast<int>(images_.size()); }
  bool isExhausted() const { return !(norms_.back() > predictedTolerance * norms_.front()); }

  /// Of the last two steps.
  double rate() const {
    const int counted = smaller(steps(), 2);
    const double before = norms_[steps() - counted];
    return std::isfinite(norms_.back()) ? std::pow(before > 0 ? norms_.back() / before : 0.0, 1.0 / counted)
                                        : INFINITY;
  }

  double prediction() const {
    const double decay = -std::log(smaller(rate(), CycleTuning::slowestTellingRate));
    if (std::isinf(rate())) {
      return -std::log(predictedTolerance) / decay;
    }
    return steps() +
           (isExhausted() ? 0.0 : std::log(norms_.back() / norms_.front() / predictedTolerance) / decay);
  }

  Array<double> correction() const { return inRowOrder(A_.order(), inverse_.cycle().solution(1)); }

 private:
  double inner(Vectors u, Vectors v) const {
    return inverse_.cycle().comm().sum(localDot(A_.numPositions(), u.data, v.data));
  }

  Inverse& inverse_;
  const LevelOperator& A_;
  Vectors residual_;
  std::vector<Workspace> images_;  ///< of the corrections, made orthonormal
  std::vector<double> norms_;
};

}  // namespace

RateTest testCycleByResiduals(Inverse& inverse, const Array<double>& b, const RateTestPlan& plan) {
  LeastResiduals iteration(inverse, b);
  do {
    iteration.step();
  } while (iteration.steps() < plan.cycles && !iteration.isExhausted());
  RateTest test{iteration.rate(), iteration.prediction(), false, iteration.correction()};
  // The residual of a random right-hand side stalls at first, until the smoothest error is gone.
  while (plan.looksFurther && !iteration.isExhausted() &&
         iteration.steps() < CycleTuning::mostResidualSteps &&
         iteration.prediction() > CycleTuning::furthestExtrapolation * iteration.steps()) {
    iteration.step();
    test.rate = iteration.rate();
  }
  test.iterations = iteration.prediction();
  return test;
}

}  // namespace Loxos::Details
