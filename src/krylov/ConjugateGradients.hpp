#pragma once

#include <cmath>
#include <deque>

#include "krylov/KrylovRun.hpp"
#include "sparse/DenseEigenproblems.hpp"

namespace Loxos::Details {

/// Notay's flexible conjugate gradients, which are CG under a fixed preconditioner. A `System` has
/// - `space`, with the arithmetic of VectorSpace on its own kind of vector;
/// - precondition(r, z), multiplyWithEnergy(p, Ap), norm(r) and reduce(alpha, Ap, r), as a run needs them;
/// - `sign`, that of the energy, or 0 if the first step is to show it;
/// - `isDefinite`, which is true if the preconditioner is known to have that sign too.
template <class System>
class ConjugateGradients : public KrylovMethodOn<typename System::Vector> {
  using State = KrylovRun::State;
  using KrylovRun::residuals_;
  using KrylovRun::states_;
  using KrylovRun::steps_;

 public:
  using Vector = typename System::Vector;

  /// It overwrites r, and takes over `preconditioned`, which is M r. Each direction is made conjugate to the
  /// last `keptDirections` explicitly.
  ConjugateGradients(System system, Vector r, const std::optional<Vector>& preconditioned,
                     int keptDirections = 1)
      : system_(std::move(system)),
        keptDirections_(keptDirections),
        r_(std::move(r)),
        hasFirstZ_(preconditioned.has_value()),
        z_(preconditioned ? *preconditioned : space_.create()),
        signs_(allColumns(system_.sign)) {
    residuals_ = system_.norm(r_);
  }

  void step() override {
    if (steps_ > 0 || !hasFirstZ_) {
      system_.precondition(r_, z_);
    }
    const ByColumn rho = turnDirection();
    energies_ = system_.multiplyWithEnergy(p_, Ap_);
    alpha_ = {};
    for (int c = 0; c < space_.width(); ++c) {
      signs_[c] = signs_[c] == 0 ? std::copysign(1.0, energies_[c]) : signs_[c];
      states_[c] = isRunning(c) ? stateAfter(c, rho[c], energies_[c]) : states_[c];
      if (isRunning(c)) {
        alpha_[c] = rho[c] / energies_[c];
        coefficients_[c].push_back({rho[c], alpha_[c]});
      }
    }
    residuals_ = system_.reduce(alpha_, Ap_, r_);
    ++steps_;
  }

  void addSolution(const ByColumn& factor, const Vector& x) const override { addSolution(factor, factor, x); }

  /// The same, with a factor of its own for the last step.
  void addSolution(const ByColumn& factor, ByColumn ofLastStep, const Vector& x) const {
    std::transform(ofLastStep.begin(), ofLastStep.end(), alpha_.begin(), ofLastStep.begin(),
                   std::multiplies<>());
    space_.addCombination({factor, ofLastStep}, {d_, p_}, x);
  }

  // The coefficients give the tridiagonal matrix of Lanczos's method.
  std::vector<std::complex<double>> ritzValues(int column) const override {
    const std::vector<Step>& steps = coefficients_[column];
    std::vector<double> diagonal;
    std::vector<double> offDiagonal;
    for (std::size_t k = 0; k < steps.size(); ++k) {
      diagonal.push_back(1 / steps[k].alpha);
      if (k > 0) {
        const double beta = steps[k].rho / steps[k - 1].rho;
        diagonal.back() += beta / steps[k - 1].alpha;
        offDiagonal.push_back(std::sqrt(std::fabs(beta)) / steps[k - 1].alpha);
      }
    }
    const std::vector<double> values = tridiagonalEigenvalues(diagonal, offDiagonal);
    return {values.begin(), values.end()};
  }

  /// That of the energy.
  double sign(int column) const { return signs_[column]; }
  const Vector& direction() const override { return p_; }
  Vector scratch() const override { return z_; }

 private:
  struct Step {
    double rho;    ///< r . z
    double alpha;  ///< the step's length
  };
  struct Direction {
    Vector p;
    Vector Ap;
    ByColumn energies;
  };

  bool isRunning(int column) const { return states_[column] == State::Running; }

  /// The multiple of a direction that makes z conjugate to it.
  ByColumn betaFor(const ByColumn& overlaps, const ByColumn& energies) const {
    ByColumn beta{};
    for (int c = 0; c < space_.width(); ++c) {
      beta[c] = isRunning(c) ? -overlaps[c] / energies[c] : 0.0;
    }
    return beta;
  }

  /// Makes z conjugate to the kept directions, and the result the new direction. Returns r . z.
  ByColumn turnDirection() {
    if (steps_ == 0 || keptDirections_ < 1) {
      space_.advanceAndTurn(alpha_, d_, z_, {}, p_);
      return space_.dots({r_}, z_).front();
    }
    const std::vector<ByColumn> products = space_.dots({r_, Ap_}, z_);
    for (const Direction& older : beforeLast_) {
      space_.addCombination({betaFor(space_.dots({older.Ap}, z_).front(), older.energies)}, {older.p}, z_);
    }
    if (keptDirections_ > 1) {
      beforeLast_.push_back({space_.create(), std::exchange(Ap_, space_.create()), energies_});
      space_.combine(allColumns(1), p_, {}, beforeLast_.back().p);
      if (static_cast<int>(beforeLast_.size()) == keptDirections_) {
        beforeLast_.pop_front();
      }
    }
    space_.advanceAndTurn(alpha_, d_, z_, betaFor(products[1], energies_), p_);
    return products[0];
  }

  State stateAfter(int column, double rho, double energy) const {
    if (residuals_[column] == 0 || rho == 0) {
      return State::Stopped;
    }
    if (!std::isfinite(rho) || !std::isfinite(energy)) {
      return State::NotFinite;
    }
    if (signs_[column] * energy <= 0) {
      return State::IndefiniteMatrix;
    }
    // A user who asks for CG where it is not valid gets what it can do.
    return signs_[column] * rho < 0 && system_.isDefinite ? State::IndefinitePreconditioner : State::Running;
  }

  System system_;
  decltype(System::space) space_ = system_.space;
  int keptDirections_;
  Vector r_;
  bool hasFirstZ_;
  Vector z_;
  Vector p_ = space_.create();
  Vector Ap_ = space_.create();
  Vector d_ = space_.zero();  ///< without the last step, which is added when p is next read anyway
  ByColumn alpha_{};          ///< of the last step
  ByColumn energies_{};       ///< p . Ap
  ByColumn signs_;
  std::deque<Direction> beforeLast_;
  std::array<std::vector<Step>, blockWidth> coefficients_;
};

}  // namespace Loxos::Details
