#pragma once

#include "base/PlacedArray.hpp"

// A level's vectors, and the arithmetic on them. Each function runs where its vectors lie, and allocates
// nothing.
namespace Loxos::Details {

/// Memory for one vector of a level and, once asked for, a block of them.
class Workspace {
 public:
  explicit Workspace(Memory memory = Memory::Host) : memory_(memory) {}

  /// Allocates at most once for each width, and starts with zeros.
  void reserve(int positions, int width);

  Vectors operator()(int width) const { return {(width == 1 ? single_ : block_).data(), width, memory_}; }

 private:
  Memory memory_;
  PlacedArray<double> single_;
  PlacedArray<double> block_;
};

void setToZero(int count, Vectors x);

/// y = a x + b y over `count` positions, which fill whole slices. y is not read if b is zero.
void combine(int count, double a, Vectors x, double b, Vectors y);

}  // namespace Loxos::Details
