#include "cycle/smoothers/BuiltIn.hpp"

namespace Loxos::Details {
namespace {

class GaussSeidel : public Smoother {
 public:
  GaussSeidel(const LevelOperator& A, const SmootherSettings& settings)
      : A_(A),
        alternates_(settings.type == SmootherSettings::symmetricGaussSeidel),
        numPasses_(alternates_ ? 2 * settings.sweeps : settings.sweeps) {}

  Iterate before(Vectors b, Vectors x) override {
    A_.sweep(Sweep::ForwardFromZero, b, x);
    for (int pass = 1; pass < numPasses_; ++pass) {
      A_.sweep(isForward(pass) ? Sweep::Forward : Sweep::Backward, b, x);
    }
    return numPasses_ == 1 ? Iterate::AfterFirstSweep : Iterate::Any;
  }

  void after(Vectors b, Vectors x) override {
    for (int pass = numPasses_ - 1; pass >= 0; --pass) {
      A_.sweep(isForward(pass) ? Sweep::Backward : Sweep::Forward, b, x);
    }
  }

  double bytes() const override {
    // The first pass reads half of the matrix, and so does the residual if it follows at once.
    return (numPasses_ == 1 ? 2 : 2 * numPasses_ + 0.5) * A_.bytes() + 6 * numPasses_ * A_.vectorBytes();
  }

 private:
  /// Before the coarse correction.
  bool isForward(int pass) const { return !alternates_ || pass % 2 == 0; }

  const LevelOperator& A_;
  bool alternates_;
  int numPasses_;
};

}  // namespace

SmootherFactory gaussSeidel(const SmootherSettings& settings) {
  return [=](const ScaledMatrix& /*level*/, const LevelOperator& A) {
    return std::make_unique<GaussSeidel>(A, settings);
  };
}

}  // namespace Loxos::Details
