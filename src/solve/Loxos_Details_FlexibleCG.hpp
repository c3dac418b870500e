#pragma once

#include <BelosLinearProblem.hpp>
#include <BelosMultiVecTraits.hpp>
#include <BelosOperatorTraits.hpp>
#include <cmath>
#include <deque>
#include <vector>

namespace Loxos::Details {

/// Notay's flexible conjugate gradients for one right-hand side. Each new direction is made A-orthogonal
/// to the last few explicitly, so the preconditioner may change from step to step.
template <class Scalar, class MV, class OP>
class FlexibleCG {
  using Traits = Belos::MultiVecTraits<Scalar, MV>;

 public:
  FlexibleCG(const Belos::LinearProblem<Scalar, MV, OP>& problem, const MV& b, MV& x, int keptDirections)
      : problem_(problem), b_(b), x_(x), keptDirections_(keptDirections), residual_(Traits::Clone(b, 1)) {}

  /// Recomputes the residual from the solution, forgets the directions, and returns its norm.
  Scalar restart() {
    directions_.clear();
    problem_.applyOp(x_, *residual_);
    Traits::MvAddMv(1, b_, -1, *residual_, *residual_);
    return residualNorm();
  }

  /// Returns false, with nothing changed, if the step breaks down.
  bool step() {
    Direction next = spare_.p.is_null() ? Direction{Traits::Clone(b_, 1), Traits::Clone(b_, 1), 0} : spare_;
    precondition(*next.p, *next.Ap);
    for (const Direction& earlier : directions_) {
      Traits::MvAddMv(1, *next.p, -dot(*next.p, *earlier.Ap) / earlier.energy, *earlier.p, *next.p);
    }
    problem_.applyOp(*next.p, *next.Ap);
    next.energy = dot(*next.p, *next.Ap);
    const Scalar length = dot(*next.p, *residual_) / next.energy;
    if (!std::isfinite(length)) {
      return false;
    }
    Traits::MvAddMv(1, x_, length, *next.p, x_);
    Traits::MvAddMv(1, *residual_, -length, *next.Ap, *residual_);
    directions_.push_back(next);
    spare_ = {};
    if (static_cast<int>(directions_.size()) > keptDirections_) {
      spare_ = directions_.front();
      directions_.pop_front();
    }
    return true;
  }

  Scalar residualNorm() const { return norm(*residual_); }

  static Scalar norm(const MV& v) {
    std::vector<Scalar> norms(1);
    Traits::MvNorm(v, norms);
    return norms[0];
  }

 private:
  struct Direction {
    Teuchos::RCP<MV> p;
    Teuchos::RCP<MV> Ap;
    Scalar energy = 0;
  };

  static Scalar dot(const MV& u, const MV& v) {
    std::vector<Scalar> products(1);
    Traits::MvDot(u, v, products);
    return products[0];
  }

  /// Like Belos's CG, it makes no difference between a left and a right preconditioner.
  void precondition(MV& z, MV& scratch) const {
    if (problem_.isLeftPrec() && problem_.isRightPrec()) {
      problem_.applyLeftPrec(*residual_, scratch);
      problem_.applyRightPrec(scratch, z);
    } else if (problem_.isLeftPrec()) {
      problem_.applyLeftPrec(*residual_, z);
    } else if (problem_.isRightPrec()) {
      problem_.applyRightPrec(*residual_, z);
    } else {
      Traits::Assign(*residual_, z);
    }
  }

  const Belos::LinearProblem<Scalar, MV, OP>& problem_;
  const MV& b_;
  MV& x_;
  int keptDirections_;
  Teuchos::RCP<MV> residual_;
  std::deque<Direction> directions_;
  Direction spare_;
};

}  // namespace Loxos::Details
