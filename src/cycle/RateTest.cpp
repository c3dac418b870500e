#include "cycle/RateTest.hpp"

#include <cmath>

#include "base/Stage.hpp"
#include "cycle/ResidualTest.hpp"
#include "cycle/Spectrum.hpp"
#include "sparse/ColumnKernels.hpp"

namespace Loxos::Details {
namespace {

/// The cycle as a stationary iteration, in the cycle's own vectors.
class Iteration {
 public:
  Iteration(Inverse& inverse, const Array<double>& b, bool ignoresFirstStep)
      : inverse_(inverse),
        ignoresFirstStep_(ignoresFirstStep),
        A_(inverse.cycle().finest()),
        residual_(inverse.cycle().rightHandSide(1)),
        correction_(inverse.cycle().solution(1)) {
    toSweepOrder(A_.order(), 1, nullptr, {b.data(), 0, 1}, residual_);
  }

  void step() {
    const auto product = [&] { return localDot(A_.numPositions(), correction_.data, residual_.data); };
    inverse_.run(1);
    const double before = product();
    A_.residual(1, residual_, 1, correction_, residual_);
    const std::vector<double> products = inverse_.cycle().comm().sum(std::vector{before, product()});
    moments_.insert(moments_.end(), products.begin(), products.end());
    const double previous = std::exchange(energy_, products[0] - products[1]);
    largestEnergy_ = larger(largestEnergy_, energy_);
    rate_ = previous > 0 ? std::sqrt(std::fabs(energy_) / previous) : 0.0;
    if (std::isfinite(energy_)) {
      takeUnlessSpoilt(
          ritzValues({moments_.begin() + (ignoresFirstStep_ && steps() > 0 ? 2 : 0), moments_.end()}));
    } else {
      rate_ = INFINITY;
    }
    predictions_.push_back(iterationsOfCG(eigenvalues_));
  }

  int steps() const { return static_cast<int>(predictions_.size()); }
  double rate() const { return rate_; }
  /// What is left is rounding, or worse.
  bool isExhausted() const { return !(energy_ >= 1e-10 * largestEnergy_); }
  bool hasNegativeEnergy() const { return energy_ < -1e-6 * std::fabs(moments_.front()); }
  /// Even a spoilt one, since a null vector looks the same.
  double leastEigenvalue() const { return leastEigenvalue_; }
  double plainPrediction() const { return predictions_.back(); }
  double prediction() const { return hasSettled() ? iterationsPastOutlier(eigenvalues_) : plainPrediction(); }

  bool isOutlookClear(int leastCycles) const {
    return (steps() >= leastCycles && plainPrediction() <= CycleTuning::iterationsSeenByACycle * steps()) ||
           hasSettled() || isSpoilt_ || steps() >= CycleTuning::mostTestCycles;
  }

  Array<double> correction() const { return inRowOrder(A_.order(), correction_); }

 private:
  /// On an ill-conditioned matrix the rounding in the moments ends up as a Ritz value near or below zero.
  void takeUnlessSpoilt(std::vector<double> eigenvalues) {
    isSpoilt_ = steps() >= CycleTuning::leastCyclesToSettle &&
                iterationsOfCG(eigenvalues) > CycleTuning::implausibleGrowth * plainPrediction();
    leastEigenvalue_ = eigenvalues.empty() ? 1.0 : eigenvalues.front();
    if (!isSpoilt_) {
      eigenvalues_ = std::move(eigenvalues);
    }
  }

  bool hasSettled() const {
    return !isSpoilt_ && steps() >= CycleTuning::leastCyclesToSettle &&
           plainPrediction() < CycleTuning::settledGrowth * predictions_[steps() - 3];
  }

  Inverse& inverse_;
  bool ignoresFirstStep_;
  const LevelOperator& A_;
  Vectors residual_;
  Vectors correction_;
  std::vector<double> moments_;
  std::vector<double> eigenvalues_;
  std::vector<double> predictions_;
  double energy_ = 0;
  double largestEnergy_ = 0;
  double rate_ = 0;
  double leastEigenvalue_ = 1;
  bool isSpoilt_ = false;
};

}  // namespace

RateTest testCycle(Inverse& inverse, const Array<double>& b, const RateTestPlan& plan) {
  const Stage stage("rate test");
  if (!inverse.cycle().isMatrixSymmetric()) {
    return testCycleByResiduals(inverse, b, plan);
  }
  // A first step that removes nearly all of the energy would leave the later moments no digits.
  Iteration iteration(inverse, b, plan.leastCycles > 0);
  do {
    iteration.step();
  } while (iteration.steps() < plan.cycles && !iteration.isExhausted() &&
           (iteration.steps() < 2 || iteration.rate() >= plan.clearlyFast));
  RateTest test{iteration.rate(), iteration.plainPrediction(), iteration.hasNegativeEnergy(),
                iteration.correction()};
  while (plan.looksFurther && !iteration.isExhausted() && !iteration.isOutlookClear(plan.leastCycles)) {
    iteration.step();
  }
  test.iterations = iteration.prediction() + (iteration.prediction() > 2 ? CycleTuning::residualLag : 0.0);
  test.leastEigenvalue = iteration.leastEigenvalue();
  return test;
}

}  // namespace Loxos::Details
