#include "cycle/smoothers/BuiltIn.hpp"

namespace Loxos::Details {
namespace {

class GaussSeidel : public Smoother {
 public:
  GaussSeidel(const LevelOperator& A, const SmootherSettings& settings)
      : A_(A), isForward_(settings.startsBackward ? 1 : 0, false) {
    for (int sweep = 0; sweep < settings.sweeps; ++sweep) {
      isForward_.push_back(true);
      if (settings.type == SmootherSettings::symmetricGaussSeidel) {
        isForward_.push_back(false);
      }
    }
  }

  void reserve(int width) override {
    if (numSweeps() > 1) {
      halfProduct_.reserve(A_.numPositions(), width);
    }
  }

  Iterate before(Vectors b, Vectors x) override {
    double* half = halfProduct_(x.width).data;
    for (int k = 0; k < numSweeps(); ++k) {
      A_.sweep({isForward_[k], k == 0 ? Sweep::Start::Zero : startBetween(k - 1, k), half}, b, x);
    }
    return {numSweeps() == 1, isForward_.back() ? half : nullptr};
  }

  void after(Vectors b, Vectors x) override {
    for (int last = numSweeps() - 1, k = last; k >= 0; --k) {
      const Sweep::Start start = k == last ? Sweep::Start::Any : startBetween(k + 1, k);
      A_.sweep({!isForward_[k], start, halfProduct_(x.width).data}, b, x);
    }
  }

  double bytes() const override {
    double passes = isForward_.back() ? 2 : 2.5;  // the first sweep on either side, and the residual
    for (int k = 1; k < numSweeps(); ++k) {
      passes += startBetween(k - 1, k) == Sweep::Start::Reversal ? 1 : 2;
    }
    return passes * A_.bytes() + 6 * numSweeps() * A_.vectorBytes();
  }

 private:
  int numSweeps() const { return static_cast<int>(isForward_.size()); }
  Sweep::Start startBetween(int previous, int next) const {
    return isForward_[previous] == isForward_[next] ? Sweep::Start::Any : Sweep::Start::Reversal;
  }

  const LevelOperator& A_;
  std::vector<bool> isForward_;  ///< by sweep before the coarse correction
  Workspace halfProduct_;
};

}  // namespace

SmootherFactory gaussSeidel(const SmootherSettings& settings) {
  return [=](const ScaledMatrix& /*level*/, const LevelOperator& A) {
    return std::make_unique<GaussSeidel>(A, settings);
  };
}

}  // namespace Loxos::Details
