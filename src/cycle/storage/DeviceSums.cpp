#include "cycle/storage/DeviceSums.hpp"

#include <numeric>

namespace Loxos::Details {
namespace {

/// A million rows still give thousands of work items, and only kilobytes cross to the host.
constexpr int segmentSize = 256;
/// The segments of a warp are interleaved over so many rows, so that its reads coalesce.
constexpr int rowsOfWarp = warpWidth * segmentSize;

}  // namespace

DeviceDot::DeviceDot(int numRows)
    : numRows_(numRows),
      sums_(roundUp(numRows, rowsOfWarp) / segmentSize),
      copied_(uninitialized<double>("Loxos::segmentSums", sums_.size())) {}

double DeviceDot::operator()(const double* x, const double* y) const {
  const int numRows = numRows_;
  double* sums = sums_.data();
  forEachOnDevice(
      "Loxos::Device::dot", length(copied_), KOKKOS_LAMBDA(int segment) {
        const int first = segment / warpWidth * rowsOfWarp;
        double sum = 0;
        for (int i = first + segment % warpWidth; i < min(first + rowsOfWarp, numRows); i += warpWidth) {
          sum += x[i] * y[i];
        }
        sums[segment] = sum;
      });
  copyToHost(copied_.data(), sums, copied_.size() * sizeof(double));
  return std::accumulate(copied_.data(), copied_.data() + copied_.size(), 0.0);
}

DeviceParts::DeviceParts(const Parts& parts) : numParts_(parts.count), partOf_(parts.partOf) {
  std::vector<std::vector<int>> members(parts.count);
  for (int i = 0; i < length(parts.partOf); ++i) {
    if (parts.partOf(i) >= 0) {
      members[parts.partOf(i)].push_back(i);
    }
  }
  GrowingRows segments;
  for (int part = 0; part < parts.count; ++part) {
    const int size = static_cast<int>(members[part].size());
    for (int first = 0; first < size; first += rowsOfWarp) {
      const int end = min(first + rowsOfWarp, size);
      const int count = roundUp(end - first, segmentSize) / segmentSize;
      for (int segment = 0; segment < count; ++segment) {
        for (int k = first + segment; k < end; k += count) {
          segments.columns.push_back(members[part][k]);
        }
        segments.endRow();
        partOfSegment_.push_back(part);
      }
    }
  }
  segments_ = DeviceRows(toSparseRows(segments));
  buffer_ = DeviceArray<double>(startOf(max(segments.numRows(), numParts_), blockWidth));
  copied_ = uninitialized<double>("Loxos::segmentSums", buffer_.size());
}

void DeviceParts::measure(const DeviceArray<double>& weights, Vectors x, double* sums) const {
  const DeviceRowsView segments = segments_.view();
  const double* weight = weights.data();
  double* buffer = buffer_.data();
  forNumbersOnDevice(
      "Loxos::Device::measureParts", segments_.numRows(), x.width,
      KOKKOS_LAMBDA(int segment, std::ptrdiff_t place) {
        double sum = 0;
        for (int k = 0; k < segments.sizes[segment]; ++k) {
          const int i = segments.columns[segments.placeOf(segment, k)];
          sum += weight[i] * x.data[startOf(i, x.width) + place % x.width];
        }
        buffer[place] = sum;
      });
  copyToHost(copied_.data(), buffer, startOf(segments_.numRows(), x.width) * sizeof(double));
  std::fill_n(sums, startOf(numParts_, blockWidth), 0.0);
  for (int segment = 0; segment < segments_.numRows(); ++segment) {
    for (int c = 0; c < x.width; ++c) {
      sums[startOf(partOfSegment_[segment], blockWidth) + c] += copied_(startOf(segment, x.width) + c);
    }
  }
}

void DeviceParts::add(const DeviceArray<double>& weights, const double* factors, Vectors x) const {
  const int* partOf = partOf_.data();
  const double* weight = weights.data();
  double* buffer = buffer_.data();
  copyToDevice(buffer, factors, startOf(numParts_, blockWidth) * sizeof(double));
  forNumbersOnDevice(
      "Loxos::Device::addToParts", static_cast<int>(partOf_.size()), x.width,
      KOKKOS_LAMBDA(int i, std::ptrdiff_t k) {
        if (partOf[i] >= 0) {
          x.data[k] += weight[i] * buffer[startOf(partOf[i], blockWidth) + k - startOf(i, x.width)];
        }
      });
}

}  // namespace Loxos::Details
