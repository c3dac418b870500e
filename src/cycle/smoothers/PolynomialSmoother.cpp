#include "cycle/smoothers/BuiltIn.hpp"

#include "base/Random.hpp"

namespace Loxos::Details {
namespace {

class PolynomialSmoother : public Smoother {
 public:
  PolynomialSmoother(const ScaledMatrix& level, const LevelOperator& A, int degree)
      : A_(A),
        degree_(degree),
        weights_(A.order().memory),
        step_(A.order().memory),
        residual_(A.order().memory) {
    weights_.reserve(A.numPositions(), 1);
    toSweepOrder(A.order(), 1, nullptr, {inverseRowNorms(level.A.rows).data(), 0, 1}, weights_(1));
    // The polynomial is small only near the real axis, which advection leaves. Steps of degree one are safe
    // there.
    if (!level.isSymmetric && degree > 1) {
      const double byPolynomial = noiseLeft(level.partition());
      repeatsFirstStep_ = true;
      repeatsFirstStep_ = !(byPolynomial <= noiseLeft(level.partition()));
    }
  }

  void reserve(int width) override {
    step_.reserve(A_.numPositions(), width);
    residual_.reserve(A_.numPositions(), width);
  }

  Iterate before(Vectors b, Vectors x) override {
    setToZero(A_.numPositions(), x);
    polynomialUpdate(A_.numPositions(), polynomialStep(1, 1), weights_(1), b, step_(x.width), x);
    stepsFrom(2, b, x);
    return {};
  }

  void after(Vectors b, Vectors x) override { stepsFrom(1, b, x); }

  double bytes() const override { return 2 * degree_ * (A_.bytes() + 9 * A_.vectorBytes()); }

 private:
  /// The squared norm of a random error after the smoothing of one cycle. Collective.
  double noiseLeft(const Partition& partition) {
    PolynomialSmoother::reserve(1);
    Workspace zero(A_.order().memory);
    Workspace error(A_.order().memory);
    zero.reserve(A_.numPositions(), 1);
    error.reserve(A_.vectorSize(), 1);
    const auto noise = tabulate<double>("Loxos::noise", partition.numOwned(),
                                        [&](int i) { return PointRandom(0, partition.first() + i)(0); });
    toSweepOrder(A_.order(), 1, nullptr, {noise.data(), 0, 1}, error(1));
    stepsFrom(1, zero(1), error(1));
    stepsFrom(1, zero(1), error(1));
    return partition.comm().sum(A_.dot(error(1), error(1)));
  }

  void stepsFrom(int first, Vectors b, Vectors x) {
    for (int n = first; n <= degree_; ++n) {
      A_.residual(1, b, 1, x, residual_(x.width));
      polynomialUpdate(A_.numPositions(), polynomialStep(repeatsFirstStep_ ? 1 : n, 1), weights_(1),
                       residual_(x.width), step_(x.width), x);
    }
  }

  const LevelOperator& A_;
  int degree_;
  bool repeatsFirstStep_ = false;
  Workspace weights_;
  Workspace step_;
  Workspace residual_;
};

}  // namespace

SmootherFactory polynomialSmoother(int degree) {
  return [=](const ScaledMatrix& level, const LevelOperator& A) {
    return std::make_unique<PolynomialSmoother>(level, A, degree);
  };
}

}  // namespace Loxos::Details
