#include "cycle/storage/Workspace.hpp"

#include "cycle/storage/SweepOrder.hpp"

namespace Loxos::Details {

void Workspace::reserve(int positions, int width) {
  if (PlacedArray<double>& storage = width == 1 ? single_ : block_; storage.size() == 0) {
    storage = PlacedArray<double>(memory_, startOf(positions, width) + 1);
    setToZero(positions, (*this)(width));
  }
}

void setToZero(int count, Vectors x) {
  if (x.memory == Memory::Device) {
    forNumbersOnDevice(
        "Loxos::Device::setToZero", count, x.width, KOKKOS_LAMBDA(int, std::ptrdiff_t k) { x.data[k] = 0; });
    return;
  }
  const Chunks chunks(count);
  forEach("Loxos::Cycle::setToZero", chunks.count(), [=](int chunk) {
    std::fill(x.data + startOf(chunks.begin(chunk), x.width), x.data + startOf(chunks.end(chunk), x.width),
              0.0);
  });
}

void combine(int count, double a, Vectors x, double b, Vectors y) {
  const double* kept = b == 0 ? x.data : y.data;
  if (x.memory == Memory::Device) {
    forNumbersOnDevice(
        "Loxos::Device::combine", count, x.width,
        KOKKOS_LAMBDA(int, std::ptrdiff_t k) { y.data[k] = a * x.data[k] + b * kept[k]; });
    return;
  }
  forEach("Loxos::Cycle::combine", count / sliceHeight * x.width, [=](int group) {
    using Lanes = Pack<double, sliceHeight, 32>;
    const std::ptrdiff_t k = startOf(group, sliceHeight);
    (a * Lanes::load(x.data + k) + b * Lanes::load(kept + k)).store(y.data + k);
  });
}

}  // namespace Loxos::Details
