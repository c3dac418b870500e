#pragma once

#include "base/Loops.hpp"
#include "base/Pack.hpp"

// The fits work on several rows in step, one to a vector lane. A single row's problem is too small for
// vector instructions, and full of branches that cannot be predicted.
namespace Loxos::Details {

constexpr int batchSize = 8;

/// One number for each row of a batch.
using ByRow = Pack<double, batchSize>;

/// An array of ByRow in scratch memory.
struct ByRowArray {
  double* data;

  LOXOS_INLINE ByRow operator[](int k) const { return ByRow::load(data + startOf(k, batchSize)); }
  LOXOS_INLINE double at(int k, int row) const { return data[startOf(k, batchSize) + row]; }
  LOXOS_INLINE void set(int k, const ByRow& value) const { value.store(data + startOf(k, batchSize)); }
  LOXOS_INLINE ByRowArray from(int k) const { return {data + startOf(k, batchSize)}; }
};

/// A list of points for each row of a batch, interleaved. Past a list's end stand valid but arbitrary points.
struct PointLists {
  int* points;
  int sizes[batchSize];
  int longest;

  /// The k-th point of every list.
  LOXOS_INLINE int* operator[](int k) const { return points + startOf(k, batchSize); }

  /// `value` for the rows that have a k-th point.
  LOXOS_INLINE ByRow whereListed(int k, const ByRow& value, const ByRow& otherwise) const {
    return whereGreater(ByRow::load(sizes), ByRow::all(k), value, otherwise);
  }
};

/// The next rows that pass a test. If they run out, the last one fills the batch.
struct Batch {
  int rows[batchSize];
  int size = 0;
  int end;  ///< the first row that was not looked at

  template <class Test>
  Batch(int begin, int limit, const Test& isMember) : end(begin) {
    for (; end < limit && size < batchSize; ++end) {
      rows[size] = end;
      size += static_cast<int>(isMember(end));
    }
    for (int row = size; row < batchSize; ++row) {
      rows[row] = size > 0 ? rows[size - 1] : begin;
    }
  }
};

}  // namespace Loxos::Details
