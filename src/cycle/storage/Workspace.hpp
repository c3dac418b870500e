#pragma once

#include "base/Device.hpp"
#include "base/Polynomial.hpp"
#include "base/Vectors.hpp"

// A level's vectors, and the arithmetic on them. Each function runs where its vectors lie, and allocates
// nothing.
namespace Loxos::Details {

/// Memory for one vector of a level and, once asked for, a block of them.
class Workspace {
 public:
  explicit Workspace(Memory memory = Memory::Host) : memory_(memory) {}

  /// Allocates at most once for each width, and starts with zeros.
  void reserve(int positions, int width);

  Vectors operator()(int width) const {
    const Storage& storage = width == 1 ? single_ : block_;
    return {memory_ == Memory::Host ? storage.onHost.data() : storage.onDevice.data(), width, memory_};
  }

 private:
  struct Storage {
    Array<double> onHost;
    DeviceArray<double> onDevice;
  };

  Memory memory_;
  Storage single_;
  Storage block_;
};

void setToZero(int count, Vectors x);

/// y = a x + b y over `count` positions, which fill whole slices. y is not read if b is zero.
void combine(int count, double a, Vectors x, double b, Vectors y);

/// x += step, after step = momentum step + length weights r. `weights` is a single vector.
void polynomialUpdate(int count, PolynomialStep coefficients, Vectors weights, Vectors r, Vectors step,
                      Vectors x);

}  // namespace Loxos::Details
