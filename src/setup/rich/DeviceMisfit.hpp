#pragma once

#include "distributed/Halo.hpp"
#include "setup/rich/GreedyFit.hpp"

namespace Loxos::Details {

/// coarsenByMisfit() and fitGreedily() with the portable kernels. No result depends on the number of threads.
class DeviceMisfit {
 public:
  /// Copies the arrays of `data` to the device. `data` must outlive this object.
  DeviceMisfit(const FitData& data, int caliber);

  /// Where the host goes through a round's rows in order, this takes at once all that fit worse than any
  /// other within their reach, and then fits the rest again. So none of the points that it takes could have
  /// served another. Collective.
  void coarsen(const Halo& halo, bool mpiReadsDevice, double largestMisfit,
               const Array<bool>& isCoarse) const;

  SparseRows fit(const Array<bool>& isCoarse, double tolerance) const;

 private:
  /// Runs a task on each of so many items.
  template <class Task>
  void launch(const char* label, int count, const DeviceArray<bool>& isCoarse, const Task& task) const;

  const FitData& data_;
  int caliber_;
  DeviceArray<float> vectors_;
  DeviceArray<float> residuals_;
  DeviceArray<double> squaredNorms_;
  DeviceArray<double> roughness_;
  DeviceArray<double> nearNull_;
  DeviceArray<double> nearNullResidual_;
  DeviceArray<double> nearNullWeight_;
  DeviceArray<int> offsets_;  ///< of the graph's owned rows, and then of its ghosts
  DeviceArray<int> columns_;
  int mostMet_;              ///< by a walk, before its last step
  std::size_t scratchSize_;  ///< of a worker
  int numWorkers_;
  DeviceArray<int> lists_;
  DeviceArray<double> scratch_;
};

}  // namespace Loxos::Details
