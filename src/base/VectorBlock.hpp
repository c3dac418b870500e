#pragma once

#include "base/Loops.hpp"
#include "base/Pack.hpp"

namespace Loxos::Details {

/// Floats in one cache line, and in one AVX-512 register.
constexpr int packSize = 16;
using FloatPack = Pack<float, packSize>;
using DoublePack = Pack<double, packSize>;

/// The typical relative error of rounding to single precision.
constexpr double floatRounding = 1e-8;
/// A vector with less than this share of its norm left after orthogonalisation depends on the others, as far
/// as single precision tells.
constexpr double dependentShare = 100 * floatRounding;

/// Several vectors stored row by row, so that one pass over a matrix serves them all.
/// Rows are padded with zeros to whole packs.
struct VectorBlock {
  VectorBlock() = default;
  VectorBlock(int capacity, int count)
      : count(count),
        packs(roundUp(count, packSize) / packSize),
        data(uninitialized<float>("Loxos::testVectors", startOf(capacity, stride()))) {}

  int stride() const { return packs * packSize; }
  float* row(int i) const { return data.data() + startOf(i, stride()); }
  int capacity() const { return packs == 0 ? 0 : static_cast<int>(data.size() / stride()); }

  int count = 0;
  int packs = 0;
  Array<float> data;
};

/// A copy of the first `kept` rows with room for `capacity`.
inline VectorBlock resized(VectorBlock block, int kept, int capacity) {
  block.data = resized(block.data, startOf(kept, block.stride()), startOf(capacity, block.stride()));
  return block;
}

}  // namespace Loxos::Details
