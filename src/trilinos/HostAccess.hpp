#pragma once

#include <Tpetra_MultiVector.hpp>

#include "base/Arrays.hpp"

// The core runs on the host, whichever Node the user's objects have.
namespace Loxos::Details {

template <class Node>
constexpr bool livesOnHost = std::is_same_v<typename Node::memory_space, Kokkos::HostSpace>;

/// Call it before reading a host view. Tpetra copies a device's data to the host on request, but with unified
/// memory there is no copy, and so nothing else waits for the device's kernels.
template <class Node>
void waitForDevice() {
  if constexpr (!livesOnHost<Node>) {
    typename Node::execution_space().fence();
  }
}

template <class Scalar, class LO, class GO, class Node>
Array<double> columnOf(const Tpetra::MultiVector<Scalar, LO, GO, Node>& X, std::size_t column) {
  waitForDevice<Node>();
  const Teuchos::ArrayRCP<const Scalar> values = X.getData(column);
  auto copy = uninitialized<double>("Loxos::column", values.size());
  std::copy_n(values.get(), values.size(), copy.data());
  return copy;
}

template <class Scalar, class LO, class GO, class Node>
void setColumn(Tpetra::MultiVector<Scalar, LO, GO, Node>& X, std::size_t column, const double* values) {
  waitForDevice<Node>();
  const Teuchos::ArrayRCP<Scalar> target = X.getDataNonConst(column);
  std::copy_n(values, target.size(), target.get());
}

}  // namespace Loxos::Details
