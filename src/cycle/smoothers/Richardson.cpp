#include "cycle/smoothers/Richardson.hpp"

#include <cmath>

#include "Loxos_Error.hpp"
#include "base/Random.hpp"
#include "base/Text.hpp"
#include "sparse/ColumnKernels.hpp"

namespace Loxos::Details {
namespace {

class Richardson : public Smoother {
 public:
  Richardson(const ScaledMatrix& level, const LevelOperator& A, ApproximateInverse inverse,
             const SmootherSettings& settings)
      : A_(A),
        inverse_(std::move(inverse)),
        sweeps_(settings.sweeps),
        inRowOrder_(uninitialized<double>("Loxos::Richardson::rows", level.numRows())) {
    residual_.reserve(A_.numPositions(), 1);
    const auto refuse = [&](const std::string& evidence) {
      throw Error(
          concat("Loxos: the smoother \"", settings.type, "\" diverges on the level with ",
                 level.partition().size(), " rows, and damping cannot mend it: ", evidence,
                 ". An incomplete factorisation can be unstable where couplings are positive. Use "
                 "\"Gauss-Seidel\", or make it more accurate or more dominant in \"smoother: params\"."));
    };
    const double top = growthOf(level.partition(), 0, 1);
    if (!(top <= CycleTuning::largestDamped)) {
      refuse(concat("M^-1 A has an eigenvalue of size ", top));
    }
    damping_ = top > CycleTuning::dampedTop ? CycleTuning::dampedTop / top : 1.0;
    if (const double rate = growthOf(level.partition(), 1, -damping_);
        !(rate <= CycleTuning::divergentRate)) {
      refuse(concat("a step multiplies the error by ", rate));
    }
  }

  Iterate before(Vectors b, Vectors x) override {
    applyInverse(damping_, b, x);
    for (int sweep = 1; sweep < sweeps_; ++sweep) {
      step(b, x);
    }
    return {};
  }

  void after(Vectors b, Vectors x) override {
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      step(b, x);
    }
  }

  /// Without what the approximate inverse reads, which is unknown.
  double bytes() const override { return 2 * sweeps_ * (A_.bytes() + 3 * A_.vectorBytes()); }

 private:
  void step(Vectors b, Vectors x) {
    const Vectors r = residual_(1);
    A_.residual(1, b, 1, x, r);
    applyInverse(damping_, r, r);
    combine(A_.numPositions(), 1, r, 1, x);
  }

  void applyInverse(double factor, Vectors from, Vectors to) {
    toRowOrder(A_.order(), 1, nullptr, from, 0, {inRowOrder_.data(), 0, 1});
    inverse_(inRowOrder_.data());
    toSweepOrder(A_.order(), factor, nullptr, {inRowOrder_.data(), 0, 1}, to);
  }

  /// The spectral radius of kept I + added M^-1 A, by the power method in the energy norm.
  double growthOf(const Partition& partition, double kept, double added) {
    constexpr int seed = -2;  // apart from those of the test vectors and the rate test
    constexpr double vanished = 1e-3;
    const int n = A_.numPositions();
    const auto storage = zeros<double>("Loxos::Richardson::error", A_.vectorSize());
    const Vectors error{storage.data(), 1};
    const Vectors image = residual_(1);
    forEach("Loxos::Richardson::start", partition.numOwned(),
            [&](int i) { inRowOrder_(i) = PointRandom(seed, partition.first() + i)(0); });
    toSweepOrder(A_.order(), 1, nullptr, {inRowOrder_.data(), 0, 1}, error);
    for (int step = 0;; ++step) {
      A_.residual(0, error, -1, error, image);
      const double norm = std::sqrt(std::fabs(partition.comm().sum(localDot(n, error.data, image.data))));
      if (step == CycleTuning::powerSteps || !(norm > vanished)) {
        return norm;
      }
      applyInverse(added / norm, image, image);
      combine(n, 1, image, kept / norm, error);
    }
  }

  const LevelOperator& A_;
  ApproximateInverse inverse_;
  int sweeps_;
  double damping_ = 1;
  Array<double> inRowOrder_;
  Workspace residual_;
};

}  // namespace

std::unique_ptr<Smoother> richardsonSmoother(const ScaledMatrix& level, const LevelOperator& A,
                                             ApproximateInverse inverse, const SmootherSettings& settings) {
  return std::make_unique<Richardson>(level, A, std::move(inverse), settings);
}

}  // namespace Loxos::Details
