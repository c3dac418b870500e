#pragma once

#include "solver/Solver.hpp"
#include "trilinos/HostAccess.hpp"

namespace Loxos::Details {

/// For any scalar, node, stride or aliasing: through copies.
template <class MultiVector>
void applyThroughCopies(Solver& solver, const MultiVector& X, MultiVector& Y, double alpha, double beta) {
  const int count = static_cast<int>(X.getNumVectors());
  const int rows = static_cast<int>(X.getLocalLength());
  const auto x = uninitialized<double>("Loxos::apply::x", startOf(count, rows));
  const auto y = uninitialized<double>("Loxos::apply::y", startOf(count, rows));
  for (int c = 0; c < count; ++c) {
    std::copy_n(columnOf(X, c).data(), rows, x.data() + startOf(c, rows));
    std::copy_n(columnOf(Y, c).data(), rows, y.data() + startOf(c, rows));
  }
  solver.apply(alpha, {x.data(), rows, count}, beta, {y.data(), rows, count});
  for (int c = 0; c < count; ++c) {
    setColumn(Y, c, y.data() + startOf(c, rows));
  }
}

/// Y = alpha M X + beta Y, on the vectors' own memory where that is possible.
template <class Scalar, class LO, class GO, class Node>
void applyToTpetra(Solver& solver, const Tpetra::MultiVector<Scalar, LO, GO, Node>& X,
                   Tpetra::MultiVector<Scalar, LO, GO, Node>& Y, double alpha, double beta) {
  if constexpr (std::is_same_v<Scalar, double> && livesOnHost<Node>) {
    if (X.isConstantStride() && Y.isConstantStride()) {
      const auto x = X.getLocalViewDevice(Tpetra::Access::ReadOnly);
      const auto y = Y.getLocalViewDevice(Tpetra::Access::ReadWrite);
      const std::less<> before;
      const bool overlap = before(x.data(), y.data() + y.span()) && before(y.data(), x.data() + x.span());
      if (!overlap || (x.data() == y.data() && x.stride(1) == y.stride(1))) {
        const int count = static_cast<int>(X.getNumVectors());
        solver.apply(alpha, {x.data(), static_cast<std::ptrdiff_t>(x.stride(1)), count}, beta,
                     {y.data(), static_cast<std::ptrdiff_t>(y.stride(1)), count});
        return;
      }
    }
  }
  applyThroughCopies(solver, X, Y, alpha, beta);
}

}  // namespace Loxos::Details
