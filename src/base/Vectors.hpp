#pragma once

#include <algorithm>
#include <array>

#include "base/Execution.hpp"
#include "base/Kernels.hpp"

// Views of vectors in double precision. None owns its memory.
namespace Loxos::Details {

/// Right-hand sides solved together, row by row, so that one pass over a matrix serves them all.
constexpr int blockWidth = 8;

/// The width in which to work on so many vectors. A pass with a block costs about three with one vector.
constexpr int widthFor(int count) {
  return count >= 3 ? blockWidth : 1;
}

/// One number for each vector of a block. A single vector has the first.
using ByColumn = std::array<double, blockWidth>;

inline ByColumn allColumns(double value) {
  ByColumn values;
  values.fill(value);
  return values;
}

/// ByColumn for portable kernels, which cannot call the methods of a std::array.
struct ColumnValues {
  ColumnValues() = default;
  explicit ColumnValues(const ByColumn& values) { std::copy(values.begin(), values.end(), of); }
  KOKKOS_INLINE_FUNCTION double operator[](int column) const { return of[column]; }

  double of[blockWidth] = {};
};

/// Any number of vectors, by default one after another, as a user holds them.
template <class T>
struct Columns {
  T* data;
  std::ptrdiff_t stride;  ///< from one vector to the next
  int count;
  int step = 1;  ///< from one row to the next
  Memory memory = Memory::Host;

  KOKKOS_INLINE_FUNCTION T& operator()(int row, int column) const {
    return data[column * stride + startOf(row, step)];
  }
  Columns part(int first, int size) const { return {data + first * stride, stride, size, step, memory}; }
};

/// One vector, or blockWidth of them row by row.
struct Vectors {
  double* data;
  int width;
  Memory memory = Memory::Host;

  std::size_t bytesOf(int numRows) const { return startOf(numRows, width) * sizeof(double); }
  Columns<const double> readColumns() const { return {data, 1, width, width, memory}; }
  Columns<double> columns() const { return {data, 1, width, width, memory}; }
};

}  // namespace Loxos::Details
