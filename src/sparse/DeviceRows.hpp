#pragma once

#include "base/Device.hpp"
#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// What a kernel sees of DeviceRows.
struct DeviceRowsView {
  const std::ptrdiff_t* starts;  ///< of each slice
  const int* sizes;              ///< of each row
  int* columns;
  const float* values;

  /// The place of entry k of row i.
  KOKKOS_INLINE_FUNCTION std::ptrdiff_t placeOf(int i, int k) const {
    return starts[i / warpWidth] + i % warpWidth + startOf(k, warpWidth);
  }

  /// A CPU takes the rows of a slice one by one, so the first would wait for all of its memory.
  LOXOS_LANE_FUNCTION void prefetchNextSlice([[maybe_unused]] int i) const {
#if !defined(__CUDA_ARCH__) && !defined(__HIP_DEVICE_COMPILE__)
    constexpr int entriesInLine = 16;
    const std::ptrdiff_t next = starts[i / warpWidth + 1];
    const std::ptrdiff_t size = next - starts[i / warpWidth];
    for (std::ptrdiff_t k = startOf(i % warpWidth, entriesInLine); k < size;
         k += startOf(warpWidth, entriesInLine)) {
      prefetch(columns + next + k);
      prefetch(values + next + k);
    }
#endif
  }
};

/// Calls finish(i, the product of row i with x), with a row to a work item.
template <int Width, class Finish>
struct SlicedProduct {
  DeviceRowsView rows;
  const double* x;
  Finish finish;

  KOKKOS_INLINE_FUNCTION void operator()(int i) const {
    using Sums = Pack<double, Width>;
    rows.prefetchNextSlice(i);
    Sums sums;
    for (std::ptrdiff_t k = rows.placeOf(i, 0), end = rows.placeOf(i, rows.sizes[i]); k < end;
         k += warpWidth) {
      sums += static_cast<double>(rows.values[k]) * Sums::load(x + startOf(rows.columns[k], Width));
    }
    finish(i, sums);
  }
};

/// Sparse rows on the device, in single precision. The rows of a slice are interleaved, so that the reads of
/// a warp with one row for each thread coalesce.
class DeviceRows {
 public:
  DeviceRows() = default;
  /// A graph stays without values.
  explicit DeviceRows(const SparseRows& rows);

  /// Row i has sizeOf(i) entries, and writeRow(i, add) calls add(column, value) for each.
  template <class SizeOf, class WriteRow>
  DeviceRows(int numRows, Content content, const SizeOf& sizeOf, const WriteRow& writeRow) {
    const Draft draft(tabulate<int>("Loxos::Slice::sizes", numRows, sizeOf), content);
    const DeviceRowsView layout = draft.view();
    forEach("Loxos::Slice::forDevice", numRows, [&](int i) {
      std::ptrdiff_t place = layout.placeOf(i, 0);
      writeRow(i, [&](int column, double value) {
        draft.columns(place) = column;
        if (content == Content::Values) {
          draft.values(place) = static_cast<float>(value);
        }
        place += warpWidth;
      });
    });
    take(draft);
  }

  int numRows() const { return static_cast<int>(sizes_.size()); }
  /// With the padding of the slices.
  std::size_t numPlaces() const { return columns_.size(); }
  DeviceRowsView view() const { return {starts_.data(), sizes_.data(), columns_.data(), values_.data()}; }
  /// The bytes that one product reads.
  double bytes() const {
    return (sizeof(int) + sizeof(float)) * numEntries_ + sizeof(int) * static_cast<double>(numRows());
  }

  /// Entries with a negative column are left out. With `others`, which is laid out like the values, the copy
  /// has those in their place.
  SparseRows toHost(const DeviceArray<double>& others = {}) const;

 private:
  /// The same layout on the host.
  struct Draft {
    Draft(const Array<int>& sizes, Content content);
    DeviceRowsView view() const { return {starts.data(), sizes.data(), columns.data(), values.data()}; }

    Array<int> sizes;
    Array<std::ptrdiff_t> starts;
    Array<int> columns;
    Array<float> values;
  };

  void take(const Draft& draft);

  DeviceArray<std::ptrdiff_t> starts_;
  DeviceArray<int> sizes_;
  DeviceArray<int> columns_;
  DeviceArray<float> values_;
  double numEntries_ = 0;
};

}  // namespace Loxos::Details
