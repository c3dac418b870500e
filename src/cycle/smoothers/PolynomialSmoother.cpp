#include "cycle/smoothers/BuiltIn.hpp"

namespace Loxos::Details {
namespace {

Array<double> inSweepOrder(const SweepOrder& order, const Array<double>& values) {
  auto ordered = uninitialized<double>("Loxos::PolynomialSmoother::weights", order.numPositions());
  toSweepOrder(order, 1, nullptr, {values.data(), 0, 1}, {ordered.data(), 1});
  return ordered;
}

class PolynomialSmoother : public Smoother {
 public:
  PolynomialSmoother(const ScaledMatrix& level, const LevelOperator& A, int degree)
      : A_(A), degree_(degree), weights_(inSweepOrder(A.order(), inverseRowNorms(level.A.rows))) {}

  void reserve(int width) override {
    step_.reserve(A_.numPositions(), width);
    residual_.reserve(A_.numPositions(), width);
  }

  Iterate before(Vectors b, Vectors x) override {
    setToZero(A_.numPositions(), x);
    polynomialUpdate(polynomialStep(1, 1), weights_, b, step_(x.width), x);
    stepsFrom(2, b, x);
    return Iterate::Any;
  }

  void after(Vectors b, Vectors x) override { stepsFrom(1, b, x); }

 private:
  void stepsFrom(int first, Vectors b, Vectors x) {
    for (int n = first; n <= degree_; ++n) {
      A_.residual(1, b, 1, x, residual_(x.width));
      polynomialUpdate(polynomialStep(n, 1), weights_, residual_(x.width), step_(x.width), x);
    }
  }

  const LevelOperator& A_;
  int degree_;
  Array<double> weights_;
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
