#pragma once

#include "base/Device.hpp"
#include "base/Loops.hpp"
#include "base/Pack.hpp"

// The host's fits work on several rows in step, one to a vector lane. A single row's problem is too small for
// vector instructions, and full of branches that cannot be predicted. The portable kernels run the same
// formulas with one row to a work item.
namespace Loxos::Details {

constexpr int batchSize = 8;

struct HostLanes {
  static constexpr int count = batchSize;  ///< the rows of a batch
  static constexpr int spacing = 1;        ///< from one number of a batch's scratch memory to the next
  static constexpr int listPitch = count;  ///< from one point of a row's list to the next
};

struct DeviceLane {
  static constexpr int count = 1;
  /// The work items of a warp interleave their scratch memory. On a CPU two do, which keeps that under test.
  static constexpr int spacing = deviceIsHost ? 2 : warpWidth;
  static constexpr int listPitch = warpWidth;
};

/// One number for each row of a batch.
template <class Lanes>
using ByRow = Pack<double, Lanes::count>;

/// A batch's scratch memory.
template <class Lanes>
struct Scratch {
  double* data;

  LOXOS_LANE_FUNCTION double* at(std::ptrdiff_t k) const { return data + k * Lanes::spacing; }
  LOXOS_LANE_FUNCTION double& operator[](std::ptrdiff_t k) const { return *at(k); }
  LOXOS_LANE_FUNCTION Scratch operator+(std::ptrdiff_t k) const { return {at(k)}; }
};

/// An array of ByRow in scratch memory.
template <class Lanes>
struct ByRowArray {
  Scratch<Lanes> data;

  LOXOS_LANE_FUNCTION ByRow<Lanes> operator[](int k) const { return ByRow<Lanes>::load(from(k).data.at(0)); }
  LOXOS_LANE_FUNCTION double at(int k, int row) const { return from(k).data[row]; }
  LOXOS_LANE_FUNCTION void set(int k, const ByRow<Lanes>& value) const { value.store(from(k).data.at(0)); }
  LOXOS_LANE_FUNCTION ByRowArray from(int k) const { return {data + startOf(k, Lanes::count)}; }
};

/// A list of points for each row of a batch, interleaved. Past a list's end stand valid but arbitrary points.
template <class Lanes>
struct PointLists {
  using Real = ByRow<Lanes>;

  int* points;
  int sizes[Lanes::count];
  int longest;

  /// The k-th point of every list.
  LOXOS_LANE_FUNCTION int* operator[](int k) const { return points + startOf(k, Lanes::listPitch); }

  /// `value` for the rows that have a k-th point.
  LOXOS_LANE_FUNCTION Real whereListed(int k, const Real& value, const Real& otherwise) const {
    return whereGreater(Real::load(sizes), Real::all(k), value, otherwise);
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
