#pragma once

#include "setup/strength/Neighbourhood.hpp"
#include "sparse/DeviceRows.hpp"

namespace Loxos::Details {

/// Some rows with their neighbourhoods, on the device. The host walks the graph, since that takes a hash
/// table.
struct DeviceLists {
  /// `isWanted` tells of owned and ghost points. If it is empty, all are.
  DeviceLists(const Reach& reach, const Array<int>& rows, const Array<bool>& isWanted);

  DeviceArray<int> rows;
  DeviceRows lists;  ///< one for each of `rows`
  int longest;
};

/// Hands the listed rows to a bounded number of work items, each with scratch memory of its own.
template <class Body>
struct ListedRows {
  Body body;
  const int* rows;
  DeviceRowsView lists;
  int count;
  int rowsOfGroup;  ///< which the work items that interleave their scratch memory take in turn
  double* scratch;
  std::ptrdiff_t scratchSize;

  KOKKOS_INLINE_FUNCTION void operator()(int worker) const {
    const int group = worker / DeviceLane::spacing;
    const int lane = worker % DeviceLane::spacing;
    const Scratch<DeviceLane> own{scratch + scratchSize * DeviceLane::spacing * group + lane};
    for (int k = group * rowsOfGroup + lane; k < min((group + 1) * rowsOfGroup, count);
         k += DeviceLane::spacing) {
      body(k, rows[k],
           PointLists<DeviceLane>{lists.columns + lists.placeOf(k, 0), {lists.sizes[k]}, lists.sizes[k]},
           own);
    }
  }
};

/// Calls body(k, row, its list, scratch) for each row k of the lists, and waits.
template <class Body>
void forListedRows(const char* label, const DeviceLists& listed, std::size_t scratchSize, const Body& body) {
  constexpr std::size_t mostScratch = std::size_t{1} << 25U;  // 256 MB
  const int count = listed.lists.numRows();
  const int threads = defaultInstance<DeviceSpace>().concurrency();
  const auto affordable = static_cast<int>(mostScratch / (scratchSize * DeviceLane::spacing));
  const int groups =
      max(min(min(deviceIsHost ? threads : threads / DeviceLane::spacing, affordable), count / warpWidth), 1);
  const DeviceArray<double> scratch(scratchSize * DeviceLane::spacing * groups);
  forEachOnDevice(label, groups * DeviceLane::spacing,
                  ListedRows<Body>{body, listed.rows.data(), listed.lists.view(), count,
                                   roundUp(count / groups + 1, warpWidth), scratch.data(),
                                   static_cast<std::ptrdiff_t>(scratchSize)});
  waitForKernels();
}

}  // namespace Loxos::Details
