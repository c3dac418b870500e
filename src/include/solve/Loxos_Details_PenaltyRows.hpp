#pragma once

#include <Tpetra_RowMatrix.hpp>
#include <Tpetra_Vector.hpp>

namespace Loxos::Details {

/// Boundary values that are imposed by a huge diagonal make up all of the norm of b, and a residual that is
/// small beside it says nothing of the other rows. This class moves them from b into the solution.
template <class... Types>
class PenaltyRows {
  using Vector = Tpetra::Vector<Types...>;

 public:
  /// Collective.
  explicit PenaltyRows(const Tpetra::RowMatrix<Types...>& A) : A_(A), inverseDiagonal_(A.getRowMap()) {
    A.getLocalDiagCopy(inverseDiagonal_);
    const double greatest = inverseDiagonal_.normInf();
    inverseDiagonal_.reciprocal(inverseDiagonal_);
    const double spread = greatest * inverseDiagonal_.normInf();
    mayExist_ = spread > leastGain && A.getRowMap()->isSameAs(*A.getDomainMap());
  }

  bool mayExist() const { return mayExist_; }

  /// Changes b and the guess x, so that the solution is `shift` plus that of the new system. Collective.
  void lift(Vector& b, Vector& x, Vector& shift) const {
    constexpr int mostRounds = 4;  // each gains all digits of the type
    if (liftFrom(b, shift)) {
      x.update(-1, shift, 1);
    }
    // The guess must meet those rows too, or else the first residual would be as misleading.
    Vector r(b.getMap());
    for (int round = 0; round < mostRounds; ++round) {
      r.assign(b);
      A_.apply(x, r, Teuchos::NO_TRANS, -1, 1);
      if (!liftFrom(r, x)) {
        break;
      }
    }
  }

 private:
  /// A Jacobi step that cuts a residual so many times shows that a few large rows make up its norm.
  static constexpr double leastGain = 100;

  /// Takes such steps for as long as they do, since what rounding leaves in those rows is still large.
  /// Returns whether it took any.
  bool liftFrom(Vector& r, Vector& x) const {
    Vector step(x.getMap());
    Vector left(r.getMap());
    for (bool hasLifted = false;; hasLifted = true) {
      step.elementWiseMultiply(1, inverseDiagonal_, r, 0);
      left.assign(r);
      A_.apply(step, left, Teuchos::NO_TRANS, -1, 1);
      // The squares of the 2-norm could overflow.
      if (!(leastGain * left.norm1() < r.norm1())) {
        return hasLifted;
      }
      r.assign(left);
      x.update(1, step, 1);
    }
  }

  const Tpetra::RowMatrix<Types...>& A_;
  Vector inverseDiagonal_;
  bool mayExist_;
};

/// Replaces b and the guess x by those of a system without values in penalty rows, and returns what must be
/// added to its solution. That is null if nothing has changed, as for an operator that shows no diagonal.
template <class OP, class MV>
Teuchos::RCP<MV> liftPenaltyRows(const OP& /*A*/, Teuchos::RCP<const MV>& /*b*/, MV& /*x*/) {
  return Teuchos::null;
}

template <class... Types>
Teuchos::RCP<Tpetra::MultiVector<Types...>> liftPenaltyRows(
    const Tpetra::Operator<Types...>& A, Teuchos::RCP<const Tpetra::MultiVector<Types...>>& b,
    Tpetra::MultiVector<Types...>& x) {
  using MultiVector = Tpetra::MultiVector<Types...>;
  const auto* matrix = dynamic_cast<const Tpetra::RowMatrix<Types...>*>(&A);
  if (matrix == nullptr) {
    return Teuchos::null;
  }
  const PenaltyRows<Types...> rows(*matrix);
  if (!rows.mayExist()) {
    return Teuchos::null;
  }
  const auto lifted = Teuchos::rcp(new MultiVector(*b, Teuchos::Copy));
  auto shift = Teuchos::rcp(new MultiVector(x.getMap(), x.getNumVectors()));
  for (std::size_t c = 0; c < x.getNumVectors(); ++c) {
    rows.lift(*lifted->getVectorNonConst(c), *x.getVectorNonConst(c), *shift->getVectorNonConst(c));
  }
  b = lifted;
  return shift;
}

}  // namespace Loxos::Details
