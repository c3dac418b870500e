#pragma once

#include "krylov/KrylovMethod.hpp"
#include "krylov/Refinement.hpp"

namespace Loxos::Details {

/// The iterates of Loxos's own solve, whose error an AccuracyMeter estimates.
class MeteredIterates : public Iterates {
 public:
  using Vector = VectorSpace::Vector;

  /// `x` holds the guess, and from then on the best iterate. The other arguments must outlive this.
  MeteredIterates(const LinearSystem& system, const VectorSpace& space, const AccuracyMeter& meter,
                  bool usesCG, const Vector& x)
      : system_(system), space_(space), meter_(meter), usesCG_(usesCG), best_(x), start_(x) {}

  int width() const override { return space_.width(); }

  Accuracies measure(double leastEigenvalue) override {
    return meter_.measure(latest(), residual_, preconditioned_, leastEigenvalue);
  }

  ByColumn preciseCorrection() override { return meter_.preciseCorrection(latest()); }

  Run startRun() override {
    if (method_) {
      method_.reset();
      std::swap(start_, trial_);
    }
    const ByColumn rounding = meter_.leastRounding(start_, preconditioned_, trial_);
    const KrylovStart start{system_,
                            space_,
                            std::exchange(residual_, space_.create()),
                            meter_.weights(),
                            meter_.projectionOntoRange(),
                            preconditioned_};
    method_ = usesCG_ ? startConjugateGradients(start) : startGmres(start);
    return {*method_, rounding};
  }

  ByColumn formIterate(const ColumnFlags& /*hasRisen*/) override {
    space_.combine({}, trial_, {}, trial_);
    method_->addSolution(allColumns(1), trial_);
    const ByColumn distances = space_.safeNorm(trial_);
    space_.combine(allColumns(1), start_, allColumns(1), trial_);
    preconditioned_ = method_->scratch();
    return distances;
  }

  void keepAsBest(const ColumnFlags& columns, bool isLast) override {
    if (start_.data() == best_.data() && !isLast) {
      start_ = space_.copyOf(start_);
    }
    space_.combine(oneWhere(columns, true), trial_, oneWhere(columns, false), best_);
  }

 private:
  const Vector& latest() const { return method_ ? trial_ : start_; }

  const LinearSystem& system_;
  const VectorSpace& space_;
  const AccuracyMeter& meter_;
  bool usesCG_;
  Vector best_;
  Vector start_;  ///< it is best_ itself until a solve goes on after its first iterate
  Vector trial_ = space_.create();
  Vector residual_ = space_.create();        ///< of the iterate that was measured last
  Vector preconditioned_ = space_.create();  ///< M times that residual, with which the next run begins
  std::unique_ptr<KrylovMethod> method_;
};

}  // namespace Loxos::Details
