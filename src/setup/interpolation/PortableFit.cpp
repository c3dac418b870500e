#include "setup/interpolation/PortableFit.hpp"

#include "setup/interpolation/DeviceFits.hpp"
#include "setup/interpolation/SubsetFit.hpp"
#include "setup/strength/DeviceLists.hpp"

namespace Loxos::Details {
namespace {

template <int MostCaliber>
struct SubsetFitter {
  SampleView samples;
  InterpolationSettings settings;
  double promotionThreshold;
  FitWriter fits;
  bool* isHopeless;

  KOKKOS_INLINE_FUNCTION void operator()(int index, int row, const PointLists<DeviceLane>& candidates,
                                         Scratch<DeviceLane> scratch) const {
    const FitWriter out = fits.forRow(index);
    isHopeless[index] = !SubsetFit<DeviceLane, MostCaliber>(samples, &row, candidates, settings, scratch)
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
  const auto fitWith = [&](auto mostCaliber) {
    forListedRows("Loxos::Device::leastSquares", DeviceLists(reach, rows, isCoarse),
                  SubsetFit<DeviceLane>::scratchSize(view, settings),
                  SubsetFitter<decltype(mostCaliber)::value>{view, settings, givingUp.misfit, fits.writer(),
                                                             isHopeless.data()});
  };
  // The search is unrolled to its greatest depth, and only a shallow one fits in a GPU's registers.
  constexpr int defaultCaliber = InterpolationSettings().caliber;
  if (settings.caliber <= defaultCaliber) {
    fitWith(std::integral_constant<int, defaultCaliber>());
  } else {
    fitWith(std::integral_constant<int, largestCaliber>());
  }
  SparseRows P = fits.toHost(numRows, isCoarse);
  if (givingUp.misfit > 0) {
    scatterFromDevice(isHopeless, rows, givingUp.marks);
  }
  return P;
}

}  // namespace Loxos::Details
