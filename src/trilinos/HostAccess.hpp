#pragma once

#include <Tpetra_MultiVector.hpp>

#include "base/Device.hpp"

// Copies between the user's objects and the host. They go through views in the Node's own memory, since a
// host view would move all columns of the multivector that owns the data, and would lock the device's copy.
namespace Loxos::Details {

template <class Node>
constexpr bool livesOnHost = std::is_same_v<typename Node::memory_space, Kokkos::HostSpace>;

/// With another execution space, the Node's kernels would not be in order with the portable ones.
template <class Node>
constexpr bool runsOnDevice = std::is_same_v<typename Node::execution_space, DeviceSpace>;

/// The view itself, or a copy if it lies on a device.
template <class View>
auto readOnHost(const View& view) {
  return Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), view);
}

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
  const auto values = readOnHost(
      Kokkos::subview(X.getVector(column)->getLocalViewDevice(Tpetra::Access::ReadOnly), Kokkos::ALL(), 0));
  auto copy = uninitialized<double>("Loxos::column", values.size());
  std::copy_n(values.data(), values.size(), copy.data());
  return copy;
}

template <class Scalar, class LO, class GO, class Node>
void setColumn(Tpetra::MultiVector<Scalar, LO, GO, Node>& X, std::size_t column, const double* values) {
  const auto target = Kokkos::subview(
      X.getVectorNonConst(column)->getLocalViewDevice(Tpetra::Access::ReadWrite), Kokkos::ALL(), 0);
  const auto onHost = Kokkos::create_mirror_view(Kokkos::HostSpace(), target);
  std::copy_n(values, onHost.size(), onHost.data());
  Kokkos::deep_copy(target, onHost);
}

}  // namespace Loxos::Details
