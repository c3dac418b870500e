#include "cycle/smoothers/BuiltIn.hpp"

#include "base/Random.hpp"

namespace Loxos::Details {
namespace {

class PolynomialSmoother : public Smoother {
 public:
  PolynomialSmoother(const ScaledMatrix& level, const LevelOperator& A, int degree)
      : A_(A), degree_(degree), other_(A.order().memory) {
    if (isOnHost()) {
      weights_.reserve(A.numPositions(), 1);
      toSweepOrder(A.order(), 1, nullptr, {inverseRowNorms(level.A.rows).data(), 0, 1}, weights_(1));
    }
    // The polynomial is small only near the real axis, which advection leaves. Steps of degree one are safe
    // there.
    if (!level.isSymmetric && degree > 1) {
      const double byPolynomial = noiseLeft(level.partition());
      repeatsFirstStep_ = true;
      repeatsFirstStep_ = !(byPolynomial <= noiseLeft(level.partition()));
    }
  }

  void reserve(int width) override {
    other_.reserve(A_.vectorSize(), width);
    residual_.reserve(isOnHost() ? A_.numPositions() : 0, width);
  }

  // The iterates take turns in x and in the other vector, since a step reads all of the one before.

  Iterate before(Vectors b, Vectors x) override {
    double* present = degree_ % 2 == 1 ? x.data : other_(x.width).data;
    double* next = degree_ % 2 == 1 ? other_(x.width).data : x.data;
    take({coefficientsOf(1), x.width, b.data, nullptr, nullptr, present});
    for (int n = 2; n <= degree_; ++n, std::swap(present, next)) {
      take({coefficientsOf(n), x.width, b.data, present, n == 2 ? nullptr : next, next});
    }
    return {};
  }

  void after(Vectors b, Vectors x) override {
    double* present = x.data;
    double* next = other_(x.width).data;
    for (int n = 1; n <= degree_; ++n, std::swap(present, next)) {
      take({coefficientsOf(n), x.width, b.data, present, n == 1 ? nullptr : next, next});
    }
    if (present != x.data) {
      combine(A_.numPositions(), 1, other_(x.width), 0, x);
    }
  }

  double bytes() const override {
    // A step reads b and two iterates, and writes one. The host's also passes through the residual.
    return 2 * degree_ * (A_.bytes() + A_.bytesOfInverse() + (isOnHost() ? 7 : 4) * A_.vectorBytes());
  }

 private:
  bool isOnHost() const { return A_.order().memory == Memory::Host; }
  PolynomialStep coefficientsOf(int n) const { return polynomialStep(repeatsFirstStep_ ? 1 : n, 1); }

  void take(const JacobiStep& step) const {
    if (!isOnHost()) {
      A_.relax(step);
      return;
    }
    const double* r = step.b;
    if (step.x != nullptr) {
      A_.residual(1, {step.b, step.width}, 1, {step.x, step.width}, residual_(step.width));
      r = residual_(step.width).data;
    }
    forEach("Loxos::Cycle::polynomialUpdate", A_.numPositions(),
            [=, weights = weights_(1).data](int position) {
              for (auto k = startOf(position, step.width); k < startOf(position + 1, step.width); ++k) {
                step.update(k, weights[position] * r[k]);
              }
            });
  }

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
    PolynomialSmoother::after(zero(1), error(1));
    PolynomialSmoother::after(zero(1), error(1));
    return partition.comm().sum(A_.dot(error(1), error(1)));
  }

  const LevelOperator& A_;
  int degree_;
  bool repeatsFirstStep_ = false;
  Workspace other_;
  Workspace weights_;  ///< this and the next are for a level on the host
  Workspace residual_;
};

}  // namespace

SmootherFactory polynomialSmoother(int degree) {
  return [=](const ScaledMatrix& level, const LevelOperator& A) {
    return std::make_unique<PolynomialSmoother>(level, A, degree);
  };
}

}  // namespace Loxos::Details
