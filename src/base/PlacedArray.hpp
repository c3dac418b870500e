#pragma once

#include "base/Device.hpp"
#include "base/Vectors.hpp"

// For code that serves both sets of kernels, and so learns only at run time where its data lie.
namespace Loxos::Details {

/// An array in the host's memory or in the device's. Copies share their entries.
template <class T>
class PlacedArray {
 public:
  PlacedArray() = default;
  /// The entries are unset.
  PlacedArray(Memory memory, std::size_t size) {
    memory == Memory::Host ? hold(uninitialized<T>("Loxos::placedArray", size)) : hold(DeviceArray<T>(size));
  }
  /// On the host it shares the entries, and on the device it holds a copy.
  PlacedArray(Memory memory, const Array<T>& entries) {
    memory == Memory::Host ? hold(entries) : hold(DeviceArray<T>(entries));
  }

  Memory memory() const { return memory_; }
  T* data() const { return data_; }
  std::size_t size() const { return memory_ == Memory::Host ? onHost_.size() : onDevice_.size(); }
  /// The entries themselves, or a copy of those on the device.
  Array<T> onHost() const { return memory_ == Memory::Host ? onHost_ : onDevice_.toHost(); }

 private:
  void hold(const Array<T>& entries) {
    onHost_ = entries;
    data_ = entries.data();
  }
  void hold(const DeviceArray<T>& entries) {
    memory_ = Memory::Device;
    onDevice_ = entries;
    data_ = entries.data();
  }

  Memory memory_ = Memory::Host;
  T* data_ = nullptr;  ///< kept apart, so that the host's inner loops need not ask where it lies
  Array<T> onHost_;
  DeviceArray<T> onDevice_;
};

template <class Entry>
struct ColumnFiller {
  Columns<double> to;
  Entry entry;

  KOKKOS_INLINE_FUNCTION void operator()(int i, std::ptrdiff_t k) const {
    const auto c = static_cast<int>(k - startOf(i, to.count));
    to(i, c) = entry(i, c);
  }
};

/// Sets to(i, c) = entry(i, c) where those columns lie. So `entry` must be a portable kernel's, and read only
/// that memory.
template <class Entry>
void fillColumns(int numRows, Columns<double> to, const Entry& entry) {
  if (to.memory == Memory::Device) {
    forNumbersOnDevice("Loxos::Device::fill", numRows, to.count, ColumnFiller<Entry>{to, entry});
    return;
  }
  if (to.count == 1) {
    forEach("Loxos::fillColumn", numRows, [=](int i) { to(i, 0) = entry(i, 0); });
    return;
  }
  forEach("Loxos::fillColumns", numRows, [=](int i) {
    for (int c = 0; c < to.count; ++c) {
      to(i, c) = entry(i, c);
    }
  });
}

/// Calls work(X, Y) with both in this memory, through copies if they lie in the other. The work may change Y,
/// and sees its old values only if it `readsY`. The rows of each column must be consecutive.
template <class Work>
void withColumnsIn(Memory memory, int numRows, Columns<const double> X, Columns<double> Y, bool readsY,
                   const Work& work) {
  if (X.memory == memory) {
    work(X, Y);
    return;
  }
  const auto copy = [numRows](const auto& from, const Columns<double>& to) {
    for (int c = 0; c < to.count; ++c) {
      (to.memory == Memory::Host ? copyToHost : copyToDevice)(to.part(c, 1).data, from.part(c, 1).data,
                                                              numRows * sizeof(double));
    }
  };
  const PlacedArray<double> storage(memory, 2 * startOf(X.count, numRows));
  const Columns<double> x{storage.data(), numRows, X.count, 1, memory};
  const Columns<double> y = x.part(X.count, X.count);
  copy(X, x);
  if (readsY) {
    copy(Y, y);
  }
  work(Columns<const double>{x.data, numRows, X.count, 1, memory}, y);
  copy(y, Y);
}

}  // namespace Loxos::Details
