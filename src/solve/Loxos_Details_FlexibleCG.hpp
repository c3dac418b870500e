#pragma once

#include <BelosLinearProblem.hpp>
#include <BelosMultiVecTraits.hpp>
#include <BelosOperatorTraits.hpp>
#include <cmath>
#include <deque>
#include <vector>

namespace Loxos::Details {

/// Notay's flexible conjugate gradients. Each new direction is made A-orthogonal to the last few explicitly,
/// so the preconditioner may change from step to step. The columns are independent solves that share each
/// application of the matrix and the preconditioner.
template <class Scalar, class MV, class OP>
class FlexibleCG {
  using Traits = Belos::MultiVecTraits<Scalar, MV>;

 public:
  using Columns = std::vector<int>;

  FlexibleCG(const Belos::LinearProblem<Scalar, MV, OP>& problem, const MV& b, MV& x, int keptDirections)
      : problem_(problem), b_(b), x_(x), keptDirections_(keptDirections), residual_(newBlock()) {}

  /// Recomputes a column's residual from the solution, forgets its directions, and returns its norm.
  Scalar restart(int column) {
    for (Direction& earlier : directions_) {
      earlier.energies[column] = 0;
    }
    const auto residual = Traits::CloneViewNonConst(*residual_, Columns{column});
    problem_.applyOp(*view(x_, {column}), *residual);
    Traits::MvAddMv(1, *view(b_, {column}), -1, *residual, *residual);
    return norms(*residual)[0];
  }

  /// Returns the columns that took the step. The others broke down, and are unchanged.
  Columns step(const Columns& columns) {
    Direction next = spare_.p.is_null() ? Direction{newBlock(), newBlock(), {}} : spare_;
    const auto p = Traits::CloneViewNonConst(*next.p, columns);
    const auto Ap = Traits::CloneViewNonConst(*next.Ap, columns);
    const auto residual = view(*residual_, columns);
    precondition(*residual, *p, *Ap);
    for (const Direction& earlier : directions_) {
      const std::vector<Scalar> overlaps = dots(*p, *view(*earlier.Ap, columns));
      for (std::size_t k = 0; k < columns.size(); ++k) {
        if (const Scalar energy = earlier.energies[columns[k]]; energy != 0) {
          addTo(*next.p, -overlaps[k] / energy, *earlier.p, columns[k]);
        }
      }
    }
    problem_.applyOp(*p, *Ap);
    const std::vector<Scalar> energies = dots(*p, *Ap);
    const std::vector<Scalar> slopes = dots(*p, *residual);
    next.energies.assign(Traits::GetNumberVecs(b_), 0);
    Columns advanced;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      if (const Scalar length = slopes[k] / energies[k]; std::isfinite(length)) {
        addTo(x_, length, *next.p, columns[k]);
        addTo(*residual_, -length, *next.Ap, columns[k]);
        next.energies[columns[k]] = energies[k];
        advanced.push_back(columns[k]);
      }
    }
    remember(next);
    return advanced;
  }

  std::vector<Scalar> residualNorms(const Columns& columns) const {
    return columns.empty() ? std::vector<Scalar>() : norms(*view(*residual_, columns));
  }

  static std::vector<Scalar> norms(const MV& v) {
    std::vector<Scalar> result(Traits::GetNumberVecs(v));
    Traits::MvNorm(v, result);
    return result;
  }

 private:
  struct Direction {
    Teuchos::RCP<MV> p;
    Teuchos::RCP<MV> Ap;
    std::vector<Scalar> energies;  ///< zero for a column that has no use for it
  };

  Teuchos::RCP<MV> newBlock() const { return Traits::Clone(b_, Traits::GetNumberVecs(b_)); }

  static Teuchos::RCP<const MV> view(const MV& v, const Columns& columns) {
    return Traits::CloneView(v, columns);
  }

  static std::vector<Scalar> dots(const MV& u, const MV& v) {
    std::vector<Scalar> products(Traits::GetNumberVecs(u));
    Traits::MvDot(u, v, products);
    return products;
  }

  static void addTo(MV& sum, Scalar factor, const MV& term, int column) {
    const auto target = Traits::CloneViewNonConst(sum, Columns{column});
    Traits::MvAddMv(1, *target, factor, *view(term, {column}), *target);
  }

  void remember(const Direction& direction) {
    directions_.push_back(direction);
    spare_ = {};
    if (static_cast<int>(directions_.size()) > keptDirections_) {
      spare_ = directions_.front();
      directions_.pop_front();
    }
  }

  /// Like Belos's CG, it makes no difference between a left and a right preconditioner.
  void precondition(const MV& residual, MV& z, MV& scratch) const {
    if (problem_.isLeftPrec() && problem_.isRightPrec()) {
      problem_.applyLeftPrec(residual, scratch);
      problem_.applyRightPrec(scratch, z);
    } else if (problem_.isLeftPrec()) {
      problem_.applyLeftPrec(residual, z);
    } else if (problem_.isRightPrec()) {
      problem_.applyRightPrec(residual, z);
    } else {
      Traits::Assign(residual, z);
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
