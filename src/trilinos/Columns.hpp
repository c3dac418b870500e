#pragma once

#include "base/Device.hpp"
#include "base/Vectors.hpp"
#include "trilinos/HostAccess.hpp"

namespace Loxos::Details {

/// For any scalar, node, stride or aliasing: through copies.
template <class MultiVector, class Work>
void withCopiedColumns(const MultiVector& X, MultiVector& Y, const Work& work) {
  const int count = static_cast<int>(X.getNumVectors());
  const int rows = static_cast<int>(X.getLocalLength());
  const auto x = uninitialized<double>("Loxos::apply::x", startOf(count, rows));
  const auto y = uninitialized<double>("Loxos::apply::y", startOf(count, rows));
  for (int c = 0; c < count; ++c) {
    std::copy_n(columnOf(X, c).data(), rows, x.data() + startOf(c, rows));
    std::copy_n(columnOf(Y, c).data(), rows, y.data() + startOf(c, rows));
  }
  work({x.data(), rows, count}, {y.data(), rows, count});
  for (int c = 0; c < count; ++c) {
    setColumn(Y, c, y.data() + startOf(c, rows));
  }
}

/// Calls work(X, Y), which may change Y, on the vectors' own memory where that is possible. If that is both
/// the host's and the device's, it counts as the `preferred` one.
template <class Scalar, class LO, class GO, class Node, class Work>
void withColumns(const Tpetra::MultiVector<Scalar, LO, GO, Node>& X,
                 Tpetra::MultiVector<Scalar, LO, GO, Node>& Y, Memory preferred, const Work& work) {
  if constexpr (std::is_same_v<Scalar, double>) {
    const bool isOnDevice = runsOnDevice<Node> && (preferred == Memory::Device || !livesOnHost<Node>);
    const Memory memory = isOnDevice ? Memory::Device : Memory::Host;
    if ((isOnDevice || livesOnHost<Node>)&&X.isConstantStride() && Y.isConstantStride()) {
      const auto x = X.getLocalViewDevice(Tpetra::Access::ReadOnly);
      const auto y = Y.getLocalViewDevice(Tpetra::Access::ReadWrite);
      const std::less<> before;
      const bool overlap = before(x.data(), y.data() + y.span()) && before(y.data(), x.data() + x.span());
      if (!overlap || (x.data() == y.data() && x.stride(1) == y.stride(1))) {
        const int count = static_cast<int>(X.getNumVectors());
        work({x.data(), static_cast<std::ptrdiff_t>(x.stride(1)), count, 1, memory},
             {y.data(), static_cast<std::ptrdiff_t>(y.stride(1)), count, 1, memory});
        return;
      }
    }
  }
  withCopiedColumns(X, Y, work);
}

}  // namespace Loxos::Details
