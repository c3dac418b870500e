#include "setup/strength/AlgebraicDistance.hpp"

#include <cfloat>

#include "setup/strength/DeviceLists.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// The distances from a batch of rows to the points of their lists.
template <class Lanes>
class Distances {
 public:
  static std::size_t scratchSize(const SampleView& samples, int longestList) {
    return BatchSamples<Lanes>::scratchSize(samples) + BatchSamples<Lanes>::sampleSize(samples) +
           startOf(longestList, Lanes::count);
  }

  LOXOS_LANE_FUNCTION Distances(const SampleView& samples, const int* rows, const PointLists<Lanes>& near,
                                Scratch<Lanes> scratch)
      : distances_{scratch + BatchSamples<Lanes>::scratchSize(samples) +
                   BatchSamples<Lanes>::sampleSize(samples)} {
    const BatchSamples<Lanes> fit(samples, rows, scratch);
    const Scratch<Lanes> sample = scratch + BatchSamples<Lanes>::scratchSize(samples);
    for (int k = 0; k < near.longest; ++k) {
      const Real distance = near.whereListed(k, fit.distanceTo(near[k], sample), Real());
      distances_.set(k, distance);
      nearest_ = whereGreater(distance, fit.exactFit(), min(nearest_, distance), nearest_);
    }
  }

  LOXOS_LANE_FUNCTION double at(int k, int row) const { return distances_.at(k, row); }
  LOXOS_LANE_FUNCTION bool isStrong(int k, int row, double threshold) const {
    return threshold * at(k, row) < nearest_[row];
  }

 private:
  using Real = ByRow<Lanes>;

  ByRowArray<Lanes> distances_;
  Real nearest_ = Real::all(DBL_MAX);
};

void addConnection(RowWriter& out, Content content, bool isStrong, int point, double distance) {
  if (content == Content::Values) {
    out.addIf(isStrong, point, distance);
  } else {
    out.addIf(isStrong, point);
  }
}

template <class TakesPart>
SparseRows connectionsOnHost(const SampleView& samples, const Reach& reach, double threshold, Content content,
                             const TakesPart& takesPart) {
  const Chunks chunks(reach.graph.owned.numRows());
  const Neighbourhoods neighbourhoods(chunks, reach);
  const ChunkScratch<double> scratch(chunks,
                                     Distances<HostLanes>::scratchSize(samples, neighbourhoods.capacity()));
  const auto writeBatch = [=](int chunk, int begin, const Batch& batch, RowWriter& out) {
    const PointLists<HostLanes> near = neighbourhoods.of(chunk, batch.rows, [](int) { return true; });
    const Distances<HostLanes> distances(samples, batch.rows, near, {scratch.of(chunk)});
    for (int i = begin, row = 0; i < batch.end; ++i) {
      if (takesPart(i)) {
        for (int k = 0; k < near.sizes[row]; ++k) {
          addConnection(out, content, distances.isStrong(k, row, threshold), near[k][row],
                        distances.at(k, row));
        }
        ++row;
      }
      out.endRow();
    }
  };
  const double expected = static_cast<double>(reach.graph.owned.numEntries()) * reach.depth * reach.depth;
  return buildChunks("Loxos::Distance::strongConnections", chunks, content, expected,
                     [=](int chunk, RowWriter& out) {
                       for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end;) {
                         const Batch batch(i, end, takesPart);
                         writeBatch(chunk, i, batch, out);
                         i = batch.end;
                       }
                     });
}

/// Strikes the weak connections from a row's list.
struct WeakConnectionFilter {
  SampleView samples;
  double threshold;
  const int* allLists;
  double* distances;  ///< laid out like the lists, or null

  KOKKOS_INLINE_FUNCTION void operator()(int /*index*/, int row, const PointLists<DeviceLane>& near,
                                         Scratch<DeviceLane> scratch) const {
    const Distances<DeviceLane> measured(samples, &row, near, scratch);
    for (int k = 0; k < near.longest; ++k) {
      *near[k] = measured.isStrong(k, 0, threshold) ? *near[k] : -1;
      if (distances != nullptr) {
        distances[near[k] - allLists] = measured.at(k, 0);
      }
    }
  }
};

template <class TakesPart>
SparseRows connectionsOnDevice(const SampleView& samples, const Reach& reach, double threshold,
                               Content content, const TakesPart& takesPart) {
  const int numRows = reach.graph.owned.numRows();
  const DeviceLists near(reach, select("Loxos::Distance::rows", numRows, takesPart), {});
  const auto distances =
      content == Content::Values ? DeviceArray<double>(near.lists.numPlaces()) : DeviceArray<double>();
  forListedRows("Loxos::Device::algebraicDistance", near,
                Distances<DeviceLane>::scratchSize(samples, near.longest),
                WeakConnectionFilter{samples, threshold, near.lists.view().columns, distances.data()});
  SparseRows strong = near.lists.toHost(distances);
  const auto indexOf = offsetsOf("Loxos::Distance::index", numRows, takesPart);
  strong.offsets =
      tabulate<int>("Loxos::offsets", numRows + 1, [&](int i) { return strong.offsets(indexOf(i)); });
  return strong;
}

}  // namespace

SparseRows strongConnections(const WeightedVectors& samples, const Reach& reach, double threshold,
                             Content content, const Array<bool>& isSkipped) {
  const auto takesPart = [skipped = isSkipped.size() > 0 ? isSkipped.data() : nullptr](int i) {
    return skipped == nullptr || !skipped[i];
  };
  return samples.kernels == Kernels::Portable
             ? connectionsOnDevice(samples.onDevice(), reach, threshold, content, takesPart)
             : connectionsOnHost(samples.onHost(), reach, threshold, content, takesPart);
}

}  // namespace Loxos::Details
