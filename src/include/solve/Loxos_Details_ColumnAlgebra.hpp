#pragma once

#include <BelosLinearProblem.hpp>
#include <BelosMultiVecTraits.hpp>
#include <BelosOperatorTraits.hpp>
#include <BelosTpetraAdapter.hpp>
#include <cmath>
#include <limits>
#include <memory>
#include <vector>

namespace Loxos::Details {

template <class MV>
bool isScattered(const MV& /*v*/) {
  return false;
}

template <class... Types>
bool isScattered(const Tpetra::MultiVector<Types...>& v) {
  return !v.isConstantStride();
}

/// `v`, or a copy if it is a view of scattered columns: asked for one of those, Tpetra hands out another.
template <class Traits, class MV>
Teuchos::RCP<MV> withColumnsInOrder(const Teuchos::RCP<MV>& v) {
  return isScattered(*v) ? Teuchos::RCP<MV>(Traits::CloneCopy(*v)) : v;
}

/// The work of a CG step on some columns of its blocks, for any vectors that Belos knows.
/// Lists of numbers have one entry for each of those columns.
template <class Scalar, class MV, class OP>
class ColumnAlgebra {
  using Traits = Belos::MultiVecTraits<Scalar, MV>;

 public:
  using Problem = Belos::LinearProblem<Scalar, MV, OP>;
  using Columns = std::vector<int>;
  using Numbers = std::vector<Scalar>;

  struct Curvature {
    Numbers energies;  ///< p . Ap
    Numbers slopes;    ///< p . residual
  };

  explicit ColumnAlgebra(const Problem& problem) : problem_(problem) {}
  virtual ~ColumnAlgebra() = default;
  ColumnAlgebra(const ColumnAlgebra&) = delete;
  ColumnAlgebra& operator=(const ColumnAlgebra&) = delete;

  virtual Numbers dots(const MV& u, const MV& v, const Columns& columns) {
    Numbers products(columns.size());
    Traits::MvDot(*Traits::CloneView(u, columns), *Traits::CloneView(v, columns), products);
    return products;
  }

  /// Ap = A p
  virtual Curvature multiply(const MV& p, MV& Ap, const MV& residual, const Columns& columns) {
    problem_.applyOp(*Traits::CloneView(p, columns), *Traits::CloneViewNonConst(Ap, columns));
    return {dots(p, Ap, columns), dots(p, residual, columns)};
  }

  /// x += lengths units p and residual -= lengths Ap. Returns the residual's norms. `units` covers all
  /// columns.
  virtual Numbers step(const Numbers& lengths, const Numbers& units, const MV& p, const MV& Ap, MV& x,
                       MV& residual, const Columns& columns) {
    for (std::size_t k = 0; k < columns.size(); ++k) {
      addTo(x, lengths[k] * units[columns[k]], p, columns[k]);
      addTo(residual, -lengths[k], Ap, columns[k]);
    }
    return norms(*Traits::CloneView(residual, columns));
  }

  static void addTo(MV& sum, Scalar factor, const MV& term, int column) {
    const auto target = Traits::CloneViewNonConst(sum, Columns{column});
    Traits::MvAddMv(1, *target, factor, *Traits::CloneView(term, Columns{column}), *target);
  }

  static Numbers norms(const MV& v) {
    Numbers result(Traits::GetNumberVecs(v));
    Traits::MvNorm(v, result);
    return result;
  }

  /// Divides one column by a power of two, if its squares would overflow or vanish. Returns that unit and the
  /// norm in it.
  static std::pair<Scalar, Scalar> bringIntoRange(MV& column) {
    const Scalar limit = std::sqrt(std::sqrt(std::numeric_limits<Scalar>::max()));
    Numbers size = norms(column);
    if (size[0] < limit && size[0] > 1 / limit) {
      return {1, size[0]};
    }
    Traits::MvNorm(column, size, Belos::InfNorm);
    const Scalar unit = std::isnormal(size[0]) ? std::ldexp(Scalar{1}, std::ilogb(size[0])) : 1;
    Traits::MvScale(column, 1 / unit);
    return {unit, norms(column)[0]};
  }

  static Scalar normOf(const MV& v, int column) {
    const auto [unit, norm] = bringIntoRange(*Traits::CloneCopy(v, Columns{column}));
    return unit * norm;
  }

 private:
  const Problem& problem_;
};

template <class Scalar, class MV, class OP>
std::unique_ptr<ColumnAlgebra<Scalar, MV, OP>> algebraFor(
    const Belos::LinearProblem<Scalar, MV, OP>& problem) {
  return std::make_unique<ColumnAlgebra<Scalar, MV, OP>>(problem);
}

using TpetraAlgebra = ColumnAlgebra<double, Tpetra::MultiVector<double>, Tpetra::Operator<double>>;

/// With fewer passes through memory, where the problem allows it. Collective.
std::unique_ptr<TpetraAlgebra> algebraFor(const TpetraAlgebra::Problem& problem);

}  // namespace Loxos::Details
