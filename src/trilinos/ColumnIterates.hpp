#pragma once

#include "krylov/ConjugateGradients.hpp"
#include "krylov/Refinement.hpp"
#include "trilinos/ColumnSpace.hpp"

namespace Loxos::Details {

/// The iterates of flexible CG on a user's own vectors. They are judged by the 2-norm of the residual alone.
class ColumnIterates : public Iterates {
 public:
  using Vector = ColumnSpace::Vector;

  /// It takes over b and the guess x. The space must outlive it.
  ColumnIterates(const ColumnSpace& space, Vector b, Vector x, int keptDirections)
      : space_(space), keptDirections_(keptDirections), b_(std::move(b)), best_(std::move(x)) {
    ByColumn peaks = space.norm(b_, ColumnSpace::Norm::Largest);
    const ByColumn ofResidual = space.norm(residual_, ColumnSpace::Norm::Largest);
    std::transform(peaks.begin(), peaks.end(), ofResidual.begin(), peaks.begin(), max<double>);
    factors_ = space.factorsIntoRange(peaks);
    for (const Vector& v : {b_, best_, residual_}) {
      space.scale(factors_, v);
    }
    normsOfB_ = space.safeNorm(b_);
    firstNorms_ = space.safeNorm(residual_);
  }

  // These three are in the user's units.
  ByColumn normsOfRightHandSide() const { return ColumnSpace::ratioOf(normsOfB_, factors_); }
  ByColumn normsOfFirstResidual() const { return ColumnSpace::ratioOf(firstNorms_, factors_); }
  /// Residuals are measured relative to these. One of zero counts as one.
  void setScales(const ByColumn& scales) {
    for (int c = 0; c < blockWidth; ++c) {
      scales_[c] = (scales[c] == 0 ? 1 : scales[c]) * factors_[c];
    }
  }

  Vector takeSolution() {
    space_.scale(ColumnSpace::ratioOf(allColumns(1), factors_), best_);
    return std::move(best_);
  }

  int width() const override { return space_.width(); }

  Accuracies measure(double /*leastEigenvalue*/) override {
    const ByColumn norms = method_ ? space_.safeNorm(residual_) : firstNorms_;
    const std::vector<ByColumn> products = space_.dots({b_, residual_}, latest_);
    const ByColumn rounding = leastRounding();
    Accuracies all;
    for (int c = 0; c < width(); ++c) {
      all[c].residual = all[c].scaledResidual = all[c].removable = norms[c] / scales_[c];
      all[c].rounding = rounding[c];
      all[c].error = norms[c] == 0 ? 0.0 : norms[c] / firstNorms_[c];
      const double product = products[0][c] + products[1][c];
      productsOfGuess_[c] = method_ ? productsOfGuess_[c] : product;
      all[c].energy = method_ ? method_->sign(c) * (productsOfGuess_[c] - product) : 0.0;
    }
    return all;
  }

  Run startRun() override {
    start_ = latest_;
    method_.emplace(System{space_, scales_}, residual_, std::nullopt, keptDirections_);
    return {*method_, leastRounding()};
  }

  ByColumn formIterate(const ColumnFlags& hasRisen) override {
    latest_ = space_.copyOf(start_);
    method_->addSolution(allColumns(1), oneWhere(hasRisen, false), latest_);
    residual_ = space_.residualOf(b_, latest_);
    return {};  // only an estimate of the error needs the distance
  }

  void keepAsBest(const ColumnFlags& columns, bool isLast) override {
    if (start_ == best_ && !isLast) {
      start_ = space_.copyOf(start_);
    }
    space_.combine(oneWhere(columns, true), latest_, oneWhere(columns, false), best_);
  }

 private:
  struct System {
    using Vector = ColumnSpace::Vector;

    const ColumnSpace& space;
    ByColumn scales;
    double sign = 0;
    bool isDefinite = false;

    void precondition(const Vector& r, const Vector& z) const { space.algebra().precondition(r, z); }
    ByColumn multiplyWithEnergy(const Vector& p, const Vector& Ap) const {
      return space.multiplyWithEnergy(p, Ap);
    }
    ByColumn norm(const Vector& r) const { return ColumnSpace::ratioOf(space.norm(r), scales); }
    ByColumn reduce(const ByColumn& alpha, const Vector& Ap, const Vector& r) const {
      return ColumnSpace::ratioOf(space.reduce(alpha, Ap, r), scales);
    }
  };

  /// No true residual gets far below the rounding of b.
  ByColumn leastRounding() const {
    ByColumn rounding = ColumnSpace::ratioOf(normsOfB_, scales_);
    for (double& level : rounding) {
      level *= space_.algebra().range().epsilon;
    }
    return rounding;
  }

  const ColumnSpace& space_;
  int keptDirections_;
  Vector b_;
  Vector best_;
  Vector start_;
  Vector latest_ = best_;
  Vector residual_ = space_.residualOf(b_, latest_);  ///< of the latest iterate, until a run takes it over
  ByColumn factors_{};  ///< by which all vectors are scaled, so that their squares stay in range
  ByColumn scales_{};
  ByColumn normsOfB_{};
  ByColumn firstNorms_{};
  ByColumn productsOfGuess_{};  ///< (b + r) . x, from which energies are counted
  std::optional<ConjugateGradients<System>> method_;
};

}  // namespace Loxos::Details
