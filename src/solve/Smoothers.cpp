#include "solve/Smoothers.hpp"

namespace Loxos::Details {
namespace {

class GaussSeidel : public Smoother {
 public:
  /// A symmetric sweep is a forward one and a backward one.
  GaussSeidel(const LevelOperator& A, int sweeps, bool isSymmetric)
      : A_(A), passes_(isSymmetric ? 2 * sweeps : sweeps), isSymmetric_(isSymmetric) {}

  Iterate before(Vectors b, Vectors x) override {
    A_.sweep(Sweep::ForwardFromZero, b, x);
    for (int pass = 1; pass < passes_; ++pass) {
      A_.sweep(isSymmetric_ && pass % 2 == 1 ? Sweep::Backward : Sweep::Forward, b, x);
    }
    return passes_ == 1 ? Iterate::AfterFirstSweep : Iterate::Any;
  }

  void after(Vectors b, Vectors x) override {
    for (int pass = 0; pass < passes_; ++pass) {
      A_.sweep(isSymmetric_ && pass % 2 == 0 ? Sweep::Forward : Sweep::Backward, b, x);
    }
  }

 private:
  const LevelOperator& A_;
  int passes_;
  bool isSymmetric_;
};

Array<double> inSweepOrder(const SweepOrder& order, const Array<double>& values) {
  auto ordered = uninitialized<double>("Loxos::Chebyshev::weights", order.numPositions());
  toSweepOrder(order, 1, nullptr, {values.data(), 0, 1}, {ordered.data(), 1});
  return ordered;
}

/// Chebyshev's fourth kind on the row-normalised matrix, which needs no eigenvalue estimate.
class Chebyshev : public Smoother {
 public:
  Chebyshev(const Level& level, const LevelOperator& A, int degree)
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

SmootherFactory builtInSmoother(const SmootherSettings& settings) {
  return [settings](const Level& level, const LevelOperator& A) -> std::unique_ptr<Smoother> {
    if (settings.type == SmootherSettings::chebyshev) {
      return std::make_unique<Chebyshev>(level, A, settings.sweeps);
    }
    return std::make_unique<GaussSeidel>(A, settings.sweeps,
                                         settings.type == SmootherSettings::symmetricGaussSeidel);
  };
}

}  // namespace Loxos::Details
