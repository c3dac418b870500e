#pragma once

#include "setup/Hierarchy.hpp"
#include "tpetra/ToTpetra.hpp"

namespace Loxos::Details {

/// For any scalar, node, stride or aliasing: through copies.
template <class MultiVector>
void applyThroughCopies(Hierarchy& hierarchy, const MultiVector& X, MultiVector& Y, double alpha,
                        double beta) {
  const int count = static_cast<int>(X.getNumVectors());
  const int rows = static_cast<int>(X.getLocalLength());
  const auto x = uninitialized<double>("Loxos::apply::x", startOf(count, rows));
  const auto y = uninitialized<double>("Loxos::apply::y", startOf(count, rows));
  const auto column = [rows](const Array<double>& all, int c) {
    return slice(all, startOf(c, rows), startOf(c + 1, rows));
  };
  for (int c = 0; c < count; ++c) {
    copyInto(column(x, c), columnOf(X, c));
    copyInto(column(y, c), columnOf(Y, c));
  }
  hierarchy.apply(alpha, {x.data(), rows, count}, beta, {y.data(), rows, count});
  for (int c = 0; c < count; ++c) {
    setColumn(Y, c, column(y, c));
  }
}

/// Y = alpha M X + beta Y, on the vectors' own memory where that is possible.
template <class Scalar, class LO, class GO, class Node>
void applyToTpetra(Hierarchy& hierarchy, const Tpetra::MultiVector<Scalar, LO, GO, Node>& X,
                   Tpetra::MultiVector<Scalar, LO, GO, Node>& Y, double alpha, double beta) {
  if constexpr (std::is_same_v<Scalar, double> && sharesMemory<Node>) {
    if (X.isConstantStride() && Y.isConstantStride()) {
      const auto x = X.getLocalViewDevice(Tpetra::Access::ReadOnly);
      const auto y = Y.getLocalViewDevice(Tpetra::Access::ReadWrite);
      const std::less<> before;
      const bool overlap = before(x.data(), y.data() + y.span()) && before(y.data(), x.data() + x.span());
      if (!overlap || (x.data() == y.data() && x.stride(1) == y.stride(1))) {
        const int count = static_cast<int>(X.getNumVectors());
        hierarchy.apply(alpha, {x.data(), static_cast<std::ptrdiff_t>(x.stride(1)), count}, beta,
                        {y.data(), static_cast<std::ptrdiff_t>(y.stride(1)), count});
        return;
      }
    }
  }
  applyThroughCopies(hierarchy, X, Y, alpha, beta);
}

}  // namespace Loxos::Details
