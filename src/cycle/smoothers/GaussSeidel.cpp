#include "cycle/smoothers/BuiltIn.hpp"

namespace Loxos::Details {
namespace {

class GaussSeidel : public Smoother {
 public:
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

}  // namespace

SmootherFactory gaussSeidel(int sweeps, bool isSymmetric) {
  return [=](const ScaledMatrix& /*level*/, const LevelOperator& A) {
    return std::make_unique<GaussSeidel>(A, sweeps, isSymmetric);
  };
}

}  // namespace Loxos::Details
