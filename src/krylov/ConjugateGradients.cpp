#include <cmath>

#include "krylov/KrylovMethod.hpp"
#include "sparse/DenseEigenproblems.hpp"

namespace Loxos::Details {
namespace {

class ConjugateGradients : public KrylovMethod {
 public:
  explicit ConjugateGradients(const KrylovStart& start)
      : system_(start.system),
        space_(start.space),
        weights_(start.weights),
        projectOntoRange_(start.projectOntoRange),
        r_(start.r),
        hasFirstZ_(start.preconditioned.size() > 0),
        z_(hasFirstZ_ ? start.preconditioned : space_.create()),
        p_(space_.create()),
        Ap_(space_.create()),
        d_(space_.zero()) {
    residuals_ = space_.norm(weights_, r_);
  }

  void step() override {
    if (steps_ > 0 || !hasFirstZ_) {
      system_.precondition(space_.view(r_), space_.view(z_));
    }
    const ByColumn slopes = turnDirection();
    ByColumn energies = space_.multiplyWithEnergy(p_, Ap_);
    if (projectOntoRange_) {
      projectOntoRange_(space_.view(Ap_));
      energies = space_.dots({p_}, Ap_).front();
    }
    lengths_ = {};
    for (int c = 0; c < space_.width(); ++c) {
      states_[c] = state(c) == State::Running ? stateAfter(c, slopes[c], energies[c]) : state(c);
      if (state(c) == State::Running) {
        lengths_[c] = slopes[c] / energies[c];
        coefficients_[c].push_back({slopes[c], lengths_[c]});
      }
    }
    residuals_ = space_.reduce(lengths_, Ap_, r_, weights_);
    if (projectOntoRange_) {  // again, since the rounding errors of earlier steps would come to rule r
      projectOntoRange_(space_.view(r_));
      residuals_ = space_.norm(weights_, r_);
    }
    ++steps_;
  }

  void addSolution(const ByColumn& factor, const Vector& x) const override {
    ByColumn ofLastStep{};
    std::transform(factor.begin(), factor.end(), lengths_.begin(), ofLastStep.begin(), std::multiplies<>());
    space_.addCombination({factor, ofLastStep}, {d_, p_}, x);
  }

  // The coefficients give the tridiagonal matrix of Lanczos's method.
  std::vector<std::complex<double>> ritzValues(int column) const override {
    const std::vector<Step>& steps = coefficients_[column];
    std::vector<double> diagonal;
    std::vector<double> offDiagonal;
    for (std::size_t k = 0; k < steps.size(); ++k) {
      diagonal.push_back(1 / steps[k].length);
      if (k > 0) {
        const double beta = steps[k].slope / steps[k - 1].slope;
        diagonal.back() += beta / steps[k - 1].length;
        offDiagonal.push_back(std::sqrt(std::fabs(beta)) / steps[k - 1].length);
      }
    }
    const std::vector<double> values = tridiagonalEigenvalues(diagonal, offDiagonal);
    return {values.begin(), values.end()};
  }

  const Vector& direction() const override { return p_; }
  Vector scratch() const override { return z_; }

 private:
  struct Step {
    double slope;  ///< r . z
    double length;
  };

  /// Makes z conjugate to the last direction explicitly, as a nonlinear preconditioner needs. Returns r . z.
  ByColumn turnDirection() {
    const std::vector<ByColumn> products = steps_ == 0 ? space_.dots({r_}, z_) : space_.dots({r_, Ap_}, z_);
    ByColumn beta{};
    for (int c = 0; c < space_.width() && steps_ > 0; ++c) {
      if (state(c) == State::Running) {
        beta[c] = -products[1][c] * coefficients_[c].back().length / coefficients_[c].back().slope;
      }
    }
    space_.advanceAndTurn(lengths_, d_, z_, beta, p_);
    return products[0];
  }

  State stateAfter(int column, double slope, double energy) const {
    if (residuals_[column] == 0 || slope == 0) {
      return State::Stopped;
    }
    if (!std::isfinite(slope) || !std::isfinite(energy)) {
      return State::NotFinite;
    }
    if (system_.sign * energy <= 0) {
      return State::IndefiniteMatrix;
    }
    // A user who asks for CG where it is not valid gets what it can do.
    return system_.sign * slope < 0 && system_.allowsCG ? State::IndefinitePreconditioner : State::Running;
  }

  const LinearSystem& system_;
  const VectorSpace& space_;
  Vector weights_;
  Projection projectOntoRange_;
  Vector r_;
  bool hasFirstZ_;
  Vector z_;
  Vector p_;
  Vector Ap_;
  Vector d_;            ///< without the last step, which is added when the direction is next read anyway
  ByColumn lengths_{};  ///< of that step
  std::array<std::vector<Step>, blockWidth> coefficients_;
};

}  // namespace

std::unique_ptr<KrylovMethod> startConjugateGradients(const KrylovStart& start) {
  return std::make_unique<ConjugateGradients>(start);
}

}  // namespace Loxos::Details
