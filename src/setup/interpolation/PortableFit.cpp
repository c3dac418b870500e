#include "setup/interpolation/PortableFit.hpp"

#include "setup/interpolation/SubsetFit.hpp"
#include "setup/strength/DeviceLists.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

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

struct SubsetFitter {
  SampleView samples;
  InterpolationSettings settings;
  double promotionThreshold;
  FitWriter fits;
  bool* isHopeless;

  KOKKOS_INLINE_FUNCTION void operator()(int index, int row, const PointLists<DeviceLane>& candidates,
                                         Scratch<DeviceLane> scratch) const {
    const FitWriter out = fits.forRow(index);
    isHopeless[index] = !SubsetFit<DeviceLane>(samples, &row, candidates, settings, scratch)
                             .write(0, promotionThreshold, out);
    if (isHopeless[index]) {
      out.add(row, 1.0);
    }
  }
};

/// to(rows(k)) = values(k)
template <class T>
void scatterFromDevice(const DeviceArray<T>& values, const Array<int>& rows, const Array<T>& to) {
  const auto copy = values.toHost();
  forEach("Loxos::Interpolate::scatter", length(rows), [&](int k) { to(rows(k)) = copy(k); });
}

}  // namespace

SparseRows fitInterpolationOnDevice(const WeightedVectors& samples, const Reach& reach,
                                    const Array<bool>& isCoarse, const InterpolationSettings& settings,
                                    const GivingUp& givingUp) {
  const int numRows = reach.graph.owned.numRows();
  const auto rows = select("Loxos::Interpolate::rows", numRows, [&](int i) { return !isCoarse(i); });
  const SampleView view = samples.onDevice();
  const DeviceFits fits(rows, settings.caliber);
  const DeviceArray<bool> isHopeless(rows.size());
  forListedRows("Loxos::Device::leastSquares", DeviceLists(reach, rows, isCoarse),
                SubsetFit<DeviceLane>::scratchSize(view, settings),
                SubsetFitter{view, settings, givingUp.misfit, fits.writer(), isHopeless.data()});
  SparseRows P = fits.toHost(numRows, isCoarse);
  if (givingUp.misfit > 0) {
    scatterFromDevice(isHopeless, rows, givingUp.marks);
  }
  return P;
}

}  // namespace Loxos::Details
