#include "distributed/PartProducts.hpp"

#include "base/Teams.hpp"
#include "sparse/DeviceRows.hpp"

namespace Loxos::Details {
namespace {

class HostPartProducts : public PartProducts {
 public:
  HostPartProducts(const Parts& parts, const Array<int>& positionOf)
      : parts_(parts), positionOf_(positionOf), sums_(parts, blockWidth) {}

  void measure(Columns<const double> weights, Vectors x, double* sums) const override {
    sums_.take([&](int i, double* ofPart) {
      for (int c = 0; c < x.width; ++c) {
        ofPart[c] += weights(i, c) * rowOf(x, i)[c];
      }
    });
    std::copy_n(sums_.ofPart(0), startOf(parts_.count, blockWidth), sums);
  }

  void add(Columns<const double> weights, const double* factors, Vectors x) const override {
    forRowsIn(parts_, "Loxos::Parts::add", [&](int i, int part) {
      for (int c = 0; c < x.width; ++c) {
        rowOf(x, i)[c] += weights(i, c) * factors[startOf(part, blockWidth) + c];
      }
    });
  }

 private:
  double* rowOf(Vectors x, int i) const {
    return x.data + startOf(positionOf_.size() > 0 ? positionOf_(i) : i, x.width);
  }

  Parts parts_;
  Array<int> positionOf_;
  PartSums sums_;
};

struct SegmentProducts {
  DeviceRowsView segments;
  Columns<const double> weights;
  Columns<const double> x;
  double* ofSegments;

  KOKKOS_INLINE_FUNCTION void operator()(int segment, std::ptrdiff_t place) const {
    const auto c = static_cast<int>(place % x.count);
    double sum = 0;
    for (int k = 0; k < segments.sizes[segment]; ++k) {
      const int i = segments.columns[segments.placeOf(segment, k)];
      sum += weights(i, c) * x(i, c);
    }
    ofSegments[place] = sum;
  }
};

struct SumsOfSegments {
  const int* firstSegments;
  const double* ofSegments;
  int width;
  double* ofParts;

  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    team.forItems([&](int place) {
      const int first = firstSegments[place / blockWidth];
      const int c = place % blockWidth;
      const auto total =
          team.sumOver<double>(c < width ? firstSegments[place / blockWidth + 1] - first : 0,
                               [&](int k, double& sum) { sum += ofSegments[startOf(first + k, width) + c]; });
      team.once([&] { ofParts[place] = total; });
    });
  }
};

struct AdditionToParts {
  const int* partOf;
  Columns<const double> weights;
  const double* factors;
  Columns<double> x;

  KOKKOS_INLINE_FUNCTION void operator()(int i, std::ptrdiff_t place) const {
    const auto c = static_cast<int>(place - startOf(i, x.count));
    if (partOf[i] >= 0) {
      x(i, c) += weights(i, c) * factors[startOf(partOf[i], blockWidth) + c];
    }
  }
};

/// A work item sums a fixed segment of a part's rows, and a warp the segments of the part, so that no result
/// depends on the number of threads.
class DevicePartProducts : public PartProducts {
 public:
  explicit DevicePartProducts(const Parts& parts)
      : parts_(parts), partOf_(parts.partOf), ofParts_(startOf(parts.count, blockWidth)) {
    std::vector<std::vector<int>> members(parts.count);
    for (int i = 0; i < length(parts.partOf); ++i) {
      if (parts.partOf(i) >= 0) {
        members[parts.partOf(i)].push_back(i);
      }
    }
    GrowingRows segments;
    std::vector<int> firstSegments{0};
    for (const std::vector<int>& rows : members) {
      appendSegments(rows, segments);
      firstSegments.push_back(segments.numRows());
    }
    segments_ = DeviceRows(toSparseRows(segments));
    firstSegments_ = DeviceArray(toArray("Loxos::Parts::firstSegments", firstSegments));
    ofSegments_ = DeviceArray<double>(startOf(segments.numRows(), blockWidth));
  }

  void measure(Columns<const double> weights, Vectors x, double* sums) const override {
    forNumbersOnDevice("Loxos::Device::measureSegments", segments_.numRows(), x.width,
                       SegmentProducts{segments_.view(), weights, x.readColumns(), ofSegments_.data()});
    forTeamsOnDevice("Loxos::Device::measureParts", static_cast<int>(ofParts_.size()), warpWidth,
                     SumsOfSegments{firstSegments_.data(), ofSegments_.data(), x.width, ofParts_.data()});
    copyToHost(sums, ofParts_.data(), ofParts_.size() * sizeof(double));
    sumSharedParts(parts_, blockWidth, sums);
  }

  void add(Columns<const double> weights, const double* factors, Vectors x) const override {
    copyToDevice(ofParts_.data(), factors, ofParts_.size() * sizeof(double));
    forNumbersOnDevice("Loxos::Device::addToParts", length(parts_.partOf), x.width,
                       AdditionToParts{partOf_.data(), weights, ofParts_.data(), x.columns()});
  }

 private:
  /// The segments of a warp are interleaved, so that its reads coalesce.
  static void appendSegments(const std::vector<int>& rows, GrowingRows& segments) {
    constexpr int segmentSize = 64;  // a million rows then give enough work items to fill a GPU
    constexpr int rowsOfWarp = warpWidth * segmentSize;
    const int size = static_cast<int>(rows.size());
    for (int first = 0; first < size; first += rowsOfWarp) {
      const int end = min(first + rowsOfWarp, size);
      const int count = roundUp(end - first, segmentSize) / segmentSize;
      for (int segment = 0; segment < count; ++segment) {
        for (int k = first + segment; k < end; k += count) {
          segments.columns.push_back(rows[k]);
        }
        segments.endRow();
      }
    }
  }

  Parts parts_;
  DeviceArray<int> partOf_;
  DeviceArray<double> ofParts_;
  DeviceRows segments_;             ///< their rows
  DeviceArray<int> firstSegments_;  ///< of each part
  DeviceArray<double> ofSegments_;
};

}  // namespace

std::shared_ptr<const PartProducts> partProductsIn(Memory memory, const Parts& parts,
                                                   const Array<int>& positionOf) {
  if (memory == Memory::Device) {
    return std::make_shared<DevicePartProducts>(parts);
  }
  return std::make_shared<HostPartProducts>(parts, positionOf);
}

}  // namespace Loxos::Details
