#pragma once

#include "base/Device.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {

/// What a kernel sees of DeviceFits. Weight k of row `index` has the place k * count + index, so writes
/// coalesce.
struct FitWriter {
  int count;
  int* sizes;
  int* points;
  double* weights;
  int index = 0;

  KOKKOS_INLINE_FUNCTION FitWriter forRow(int row) const {
    sizes[row] = 0;
    return {count, sizes, points, weights, row};
  }
  KOKKOS_INLINE_FUNCTION void add(int point, double weight) const {
    const std::ptrdiff_t place = startOf(sizes[index]++, count) + index;
    points[place] = point;
    weights[place] = weight;
  }
};

/// The weights of the fitted rows.
class DeviceFits {
 public:
  DeviceFits(const Array<int>& rows, int caliber)
      : rows_(rows),
        caliber_(caliber),
        sizes_(rows.size()),
        points_(rows.size() * caliber),
        weights_(points_.size()) {}

  FitWriter writer() const { return {length(rows_), sizes_.data(), points_.data(), weights_.data()}; }

  /// All rows of P: a coarse point has a unit row, and any other that was not fitted an empty one.
  SparseRows toHost(int numRows, const Array<bool>& isCoarse) const {
    const auto sizes = sizes_.toHost();
    const auto points = points_.toHost();
    const auto weights = weights_.toHost();
    const auto indexOf = filled("Loxos::Interpolate::index", numRows, -1);
    forEach("Loxos::Interpolate::index", length(rows_), [&](int index) { indexOf(rows_(index)) = index; });
    return buildRows("Loxos::Interpolate::fromDevice", Chunks(numRows), Content::Values,
                     static_cast<double>(numRows) * caliber_, [&](int, int i, RowWriter& out) {
                       out.addIf(isCoarse(i), i, 1.0);
                       for (int index = indexOf(i), k = 0; index >= 0 && k < sizes(index); ++k) {
                         const std::ptrdiff_t place = startOf(k, length(rows_)) + index;
                         out.add(points(place), weights(place));
                       }
                     });
  }

 private:
  Array<int> rows_;
  int caliber_;
  DeviceArray<int> sizes_;
  DeviceArray<int> points_;
  DeviceArray<double> weights_;
};

}  // namespace Loxos::Details
