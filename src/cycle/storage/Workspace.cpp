#include "cycle/storage/Workspace.hpp"

#include "cycle/storage/SweepOrder.hpp"

namespace Loxos::Details {
namespace {

struct PolynomialUpdate {
  PolynomialStep coefficients;
  const double* weights;
  const double* r;
  double* step;
  double* x;

  KOKKOS_INLINE_FUNCTION void operator()(int position, std::ptrdiff_t k) const {
    const double kept = coefficients.momentum == 0 ? 0.0 : coefficients.momentum * step[k];
    step[k] = kept + coefficients.length * weights[position] * r[k];
    x[k] += step[k];
  }
};

}  // namespace

void Workspace::reserve(int positions, int width) {
  Storage& storage = width == 1 ? single_ : block_;
  const std::size_t size = startOf(positions, width) + 1;
  if (memory_ == Memory::Host && storage.onHost.size() == 0) {
    storage.onHost = zeros<double>("Loxos::Cycle::vector", size);
  } else if (memory_ == Memory::Device && storage.onDevice.size() == 0) {
    storage.onDevice = DeviceArray<double>(size);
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

void polynomialUpdate(int count, PolynomialStep coefficients, Vectors weights, Vectors r, Vectors step,
                      Vectors x) {
  const PolynomialUpdate update{coefficients, weights.data, r.data, step.data, x.data};
  if (x.memory == Memory::Device) {
    forNumbersOnDevice("Loxos::Device::polynomialUpdate", count, x.width, update);
    return;
  }
  forEach("Loxos::Cycle::polynomialUpdate", count, [=](int position) {
    for (auto k = startOf(position, x.width); k < startOf(position + 1, x.width); ++k) {
      update(position, k);
    }
  });
}

}  // namespace Loxos::Details
