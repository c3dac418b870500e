#pragma once

#include <cmath>
#include <deque>
#include <vector>

#include "solve/Loxos_Details_ColumnAlgebra.hpp"
#include "solve/Loxos_Details_Stagnation.hpp"

namespace Loxos::Details {

/// Notay's flexible conjugate gradients. Each new direction is made A-orthogonal to the last few explicitly,
/// so the preconditioner may change from step to step. The columns are independent solves that share each
/// application of the matrix and the preconditioner.
template <class Scalar, class MV, class OP>
class FlexibleCG {
  using Traits = Belos::MultiVecTraits<Scalar, MV>;
  using Algebra = ColumnAlgebra<Scalar, MV, OP>;

 public:
  using Columns = std::vector<int>;

  FlexibleCG(const Belos::LinearProblem<Scalar, MV, OP>& problem, const MV& b, MV& x, int keptDirections)
      : problem_(problem),
        algebra_(algebraFor(problem)),
        b_(b),
        x_(x),
        keptDirections_(keptDirections),
        residual_(newBlock()),
        units_(Traits::GetNumberVecs(b), 1) {}

  /// Recomputes a column's residual from the solution, forgets its directions, and returns its norm.
  Scalar restart(int column) {
    for (Direction& earlier : directions_) {
      earlier.energies[column] = 0;
    }
    const auto residual = Traits::CloneViewNonConst(*residual_, Columns{column});
    problem_.applyOp(*view(x_, {column}), *residual);
    Traits::MvAddMv(1, *view(b_, {column}), -1, *residual, *residual);
    const auto [unit, norm] = Algebra::bringIntoRange(*residual);
    units_[column] = unit;
    return unit * norm;
  }

  /// One for each of the columns. A column whose length is not finite has broken down, and is unchanged.
  std::vector<StepOfCG<Scalar>> step(const Columns& columns) {
    Direction next = spare_.p.is_null() ? Direction{newBlock(), newBlock(), {}} : spare_;
    precondition(*view(*residual_, columns), *Traits::CloneViewNonConst(*next.p, columns),
                 *Traits::CloneViewNonConst(*next.Ap, columns));
    for (const Direction& earlier : directions_) {
      const std::vector<Scalar> overlaps = algebra_->dots(*next.p, *earlier.Ap, columns);
      for (std::size_t k = 0; k < columns.size(); ++k) {
        if (const Scalar energy = earlier.energies[columns[k]]; energy != 0) {
          Algebra::addTo(*next.p, -overlaps[k] / energy, *earlier.p, columns[k]);
        }
      }
    }
    const auto [energies, slopes] = algebra_->multiply(*next.p, *next.Ap, *residual_, columns);
    next.energies.assign(Traits::GetNumberVecs(b_), 0);
    std::vector<StepOfCG<Scalar>> steps;
    Columns advancing;
    std::vector<Scalar> lengths;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      steps.push_back({slopes[k], slopes[k] / energies[k], 0});
      if (std::isfinite(steps[k].length)) {
        next.energies[columns[k]] = energies[k];
        advancing.push_back(columns[k]);
        lengths.push_back(steps[k].length);
      }
    }
    if (!advancing.empty()) {
      const auto norms = algebra_->step(lengths, units_, *next.p, *next.Ap, x_, *residual_, advancing);
      for (std::size_t k = 0, advanced = 0; k < columns.size(); ++k) {
        steps[k].residualNorm = std::isfinite(steps[k].length) ? units_[columns[k]] * norms[advanced++] : 0;
      }
    }
    lastDirection_ = next.p;
    remember(next);
    return steps;
  }

  /// Puts a copy of a column's iterate aside, as it was before its last step of this length.
  void save(int column, Scalar lengthToUndo = 0) {
    saved_ = saved_.is_null() ? newBlock() : saved_;
    Traits::Assign(*view(x_, {column}), *Traits::CloneViewNonConst(*saved_, Columns{column}));
    if (lengthToUndo != 0) {
      Algebra::addTo(*saved_, -lengthToUndo * units_[column], *lastDirection_, column);
    }
  }

  void restore(int column) {
    Traits::Assign(*view(*saved_, {column}), *Traits::CloneViewNonConst(x_, Columns{column}));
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
  std::unique_ptr<Algebra> algebra_;
  const MV& b_;
  MV& x_;
  int keptDirections_;
  Teuchos::RCP<MV> residual_;
  std::vector<Scalar> units_;  ///< of each column's residual and directions
  Teuchos::RCP<MV> saved_;
  Teuchos::RCP<const MV> lastDirection_;
  std::deque<Direction> directions_;
  Direction spare_;
};

}  // namespace Loxos::Details
