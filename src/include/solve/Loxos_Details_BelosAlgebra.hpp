#pragma once

#include <BelosLinearProblem.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Tpetra_RowMatrix.hpp>
#include <Tpetra_Vector.hpp>
#include <limits>
#include <numeric>

#include "solve/Loxos_Details_ColumnAlgebra.hpp"

namespace Loxos::Details {

/// What Belos's traits do not tell of vectors and operators.
template <class MV, class OP>
struct BeyondTraits {
  static bool isScattered(const MV& /*v*/) { return false; }
  static double findDiagonal(const OP& /*A*/) { return 1; }
  static void divideByDiagonal(const MV& /*r*/, MV& /*z*/) {}
};

template <class... Types>
struct BeyondTraits<Tpetra::MultiVector<Types...>, Tpetra::Operator<Types...>> {
  using MV = Tpetra::MultiVector<Types...>;

  static bool isScattered(const MV& v) { return !v.isConstantStride(); }

  /// Returns the spread of the diagonal.
  double findDiagonal(const Tpetra::Operator<Types...>& op) {
    const auto* A = dynamic_cast<const Tpetra::RowMatrix<Types...>*>(&op);
    if (A == nullptr || !A->getRowMap()->isSameAs(*A->getDomainMap())) {
      return 1;
    }
    inverseDiagonal = Teuchos::rcp(new Tpetra::Vector<Types...>(A->getRowMap()));
    A->getLocalDiagCopy(*inverseDiagonal);
    const double greatest = inverseDiagonal->normInf();
    inverseDiagonal->reciprocal(*inverseDiagonal);
    return greatest * inverseDiagonal->normInf();
  }

  void divideByDiagonal(const MV& r, MV& z) const { z.elementWiseMultiply(1, *inverseDiagonal, r, 0); }

  Teuchos::RCP<Tpetra::Vector<Types...>> inverseDiagonal;
};

/// For any vectors and operators that Belos knows.
template <class Scalar, class MV, class OP>
class BelosAlgebra : public ColumnAlgebra {
  using Traits = Belos::MultiVecTraits<Scalar, MV>;

 public:
  using Problem = Belos::LinearProblem<Scalar, MV, OP>;

  explicit BelosAlgebra(const Problem& problem)
      : problem_(problem), b_(inOrder(problem.getRHS())), x_(inOrder(problem.getLHS())) {}

  Range range() const override {
    return {std::numeric_limits<Scalar>::epsilon(), std::numeric_limits<Scalar>::max()};
  }
  int numColumns() const override { return Traits::GetNumberVecs(*b_); }

  Block copyOf(Given given, int first, int count) override {
    if (given == Given::PreconditionedResidual) {
      return problem_.isLeftPrec()
                 ? held(Traits::CloneCopy(*problem_.getInitPrecResVec(), span(first, count)))
                 : nullptr;
    }
    return held(Traits::CloneCopy(given == Given::Guess ? *x_ : *b_, span(first, count)));
  }

  void setSolution(int first, const Block& x) override {
    Traits::Assign(of(x), *Traits::CloneViewNonConst(*x_, span(first, Traits::GetNumberVecs(of(x)))));
    if (x_ != problem_.getLHS()) {
      Traits::Assign(*x_, *problem_.getLHS());
    }
  }

  Block create(int count) override { return held(Traits::Clone(*b_, count)); }

  void multiply(const Block& x, const Block& y) override { problem_.applyOp(of(x), of(y)); }

  // Like Belos's CG, it makes no difference between a left and a right preconditioner.
  void precondition(const Block& r, const Block& z) override {
    if (problem_.isLeftPrec() && problem_.isRightPrec()) {
      const Block between = create(Traits::GetNumberVecs(of(r)));
      problem_.applyLeftPrec(of(r), of(between));
      problem_.applyRightPrec(of(between), of(z));
    } else if (problem_.isLeftPrec()) {
      problem_.applyLeftPrec(of(r), of(z));
    } else if (problem_.isRightPrec()) {
      problem_.applyRightPrec(of(r), of(z));
    } else {
      Traits::Assign(of(r), of(z));
    }
  }

  double spreadOfDiagonal() override { return beyond_.findDiagonal(*problem_.getOperator()); }
  void divideByDiagonal(const Block& r, const Block& z) override { beyond_.divideByDiagonal(of(r), of(z)); }

  void combine(const Numbers& a, const Block& x, const Numbers& b, const Block& y) override {
    for (int c = 0; c < static_cast<int>(a.size()); ++c) {
      const auto from = Traits::CloneView(of(x), span(c, 1));
      const auto to = Traits::CloneViewNonConst(of(y), span(c, 1));
      if (a[c] != 0) {
        Traits::MvAddMv(static_cast<Scalar>(a[c]), *from, static_cast<Scalar>(b[c]), b[c] == 0 ? *from : *to,
                        *to);
      } else if (b[c] == 0) {
        Traits::MvInit(*to, 0);
      } else if (b[c] != 1) {
        Traits::MvScale(*to, static_cast<Scalar>(b[c]));
      }
    }
  }

  std::vector<Numbers> dots(const std::vector<Block>& x, const Block& y) override {
    std::vector<Numbers> all;
    std::vector<Scalar> products(Traits::GetNumberVecs(of(y)));
    for (const Block& block : x) {
      Traits::MvDot(of(block), of(y), products);
      all.emplace_back(products.begin(), products.end());
    }
    return all;
  }

  Numbers norms(const Block& x, Norm kind) override {
    std::vector<Scalar> result(Traits::GetNumberVecs(of(x)));
    Traits::MvNorm(
        of(x), result,
        kind == Norm::Two ? Belos::TwoNorm : (kind == Norm::One ? Belos::OneNorm : Belos::InfNorm));
    return {result.begin(), result.end()};
  }

 protected:
  static MV& of(const Block& block) { return *static_cast<MV*>(block.get()); }

 private:
  static Block held(const Teuchos::RCP<MV>& v) { return {std::make_shared<Teuchos::RCP<MV>>(v), v.get()}; }

  static std::vector<int> span(int first, int count) {
    std::vector<int> indices(count);
    std::iota(indices.begin(), indices.end(), first);
    return indices;
  }

  /// `v`, or a copy if it is a view of scattered columns: asked for one of those, Tpetra hands out another.
  template <class Vectors>
  static Teuchos::RCP<Vectors> inOrder(const Teuchos::RCP<Vectors>& v) {
    return BeyondTraits<MV, OP>::isScattered(*v) ? Teuchos::RCP<Vectors>(Traits::CloneCopy(*v)) : v;
  }

  const Problem& problem_;
  Teuchos::RCP<const MV> b_;
  Teuchos::RCP<MV> x_;
  BeyondTraits<MV, OP> beyond_;
};

template <class Scalar, class MV, class OP>
std::unique_ptr<ColumnAlgebra> algebraFor(const Belos::LinearProblem<Scalar, MV, OP>& problem) {
  return std::make_unique<BelosAlgebra<Scalar, MV, OP>>(problem);
}

using TpetraAlgebra = BelosAlgebra<double, Tpetra::MultiVector<double>, Tpetra::Operator<double>>;

/// With fewer passes through memory, where the problem allows it. Collective.
std::unique_ptr<ColumnAlgebra> algebraFor(const TpetraAlgebra::Problem& problem);

}  // namespace Loxos::Details
