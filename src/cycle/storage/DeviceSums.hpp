#pragma once

#include "base/Vectors.hpp"
#include "distributed/Parts.hpp"
#include "sparse/DeviceRows.hpp"

// Sums over vectors on the device. Each work item sums a fixed segment, and the host adds the segments in
// their order, so that no result depends on the number of threads.
namespace Loxos::Details {

/// This rank's part of x . y.
class DeviceDot {
 public:
  explicit DeviceDot(int numRows);

  double operator()(const double* x, const double* y) const;

 private:
  int numRows_;
  DeviceArray<double> sums_;
  Array<double> copied_;
};

/// Products with vectors that each live on one part.
class DeviceParts {
 public:
  explicit DeviceParts(const Parts& parts);

  /// sums[part * blockWidth + c] is this rank's sum of weights x over the part.
  void measure(const DeviceArray<double>& weights, Vectors x, double* sums) const;
  /// x += weights factors[part * blockWidth + c]
  void add(const DeviceArray<double>& weights, const double* factors, Vectors x) const;

 private:
  int numParts_;
  std::vector<int> partOfSegment_;
  DeviceRows segments_;  ///< their rows
  DeviceArray<int> partOf_;
  DeviceArray<double> buffer_;  ///< by segment or by part, and then by vector
  Array<double> copied_;
};

}  // namespace Loxos::Details
