#include "setup/rich/DeviceMisfit.hpp"

#include "base/DeviceReduction.hpp"
#include "base/Stage.hpp"
#include "distributed/DeviceHalo.hpp"
#include "setup/interpolation/DeviceFits.hpp"
#include "setup/rich/MisfitCoarsening.hpp"

namespace Loxos::Details {
namespace {

/// A row keeps the nearest so many coarse points, since each of thousands of workers needs room for them.
/// Rows usually reach a few dozen.
constexpr int mostCandidates = 128;

/// A few dozen points. A search through them is cheaper than a hash table for each of thousands of workers.
struct ShortList {
  int* points;
  int capacity;
  int size = 0;

  KOKKOS_INLINE_FUNCTION void addIfNew(int point) {
    bool isNew = size < capacity;
    for (int k = 0; k < size && isNew; ++k) {
      isNew = points[k] != point;
    }
    if (isNew) {
      points[size++] = point;
    }
  }
};

struct GraphView {
  const int* offsets;
  const int* columns;
};

/// One of the work items among which the rows are dealt out.
struct FitWorker {
  GraphView graph;
  int depth;
  const bool* isCoarse;
  ShortList met;
  ForwardSelection selection;

  KOKKOS_INLINE_FUNCTION double fit(int i, double goal) {
    ShortList candidates{selection.candidates(), mostCandidates};
    met.size = 0;
    met.addIfNew(i);
    for (int step = 1, next = 0; step <= depth; ++step) {
      for (const int end = met.size; next < end; ++next) {
        const int from = met.points[next];
        for (int k = graph.offsets[from]; k < graph.offsets[from + 1]; ++k) {
          const int j = graph.columns[k];
          if (step < depth) {
            met.addIfNew(j);
          }
          if (isCoarse[j]) {
            candidates.addIfNew(j);
          }
        }
      }
    }
    return selection.fit(i, candidates.size, goal);
  }
};

/// Calls task(item, worker) for each item.
template <class Task>
struct ItemsOfWorkers {
  FitView data;
  GraphView graph;
  int depth;
  const bool* isCoarse;
  int caliber;
  int mostMet;
  int* lists;
  double* scratch;
  std::ptrdiff_t scratchSize;
  int numWorkers;
  int count;
  Task task;

  KOKKOS_INLINE_FUNCTION void operator()(int index) const {
    int* own = lists + startOf(index, mostCandidates + mostMet);
    FitWorker worker{graph,
                     depth,
                     isCoarse,
                     {own + mostCandidates, mostMet},
                     {data, mostCandidates, caliber, own, scratch + index * scratchSize}};
    for (int item = index; item < count; item += numWorkers) {
      task(item, worker);
    }
  }
};

/// More coarse points only lower a misfit, so a row that was good enough need not be fitted again.
struct Refit {
  double bound;
  double goal;
  double* misfit;

  KOKKOS_INLINE_FUNCTION void operator()(int i, FitWorker& worker) const {
    if (misfit[i] > bound) {
      misfit[i] = worker.fit(i, goal);
    }
  }
};

struct FinalFit {
  const int* rows;
  double tolerance;
  FitWriter fits;

  KOKKOS_INLINE_FUNCTION void operator()(int index, FitWorker& worker) const {
    worker.fit(rows[index], tolerance);
    const FitWriter out = fits.forRow(index);
    worker.selection.write(out);
  }
};

struct LargestOfNeighbours {
  GraphView graph;
  const double* values;
  double* largest;

  KOKKOS_INLINE_FUNCTION void operator()(int i) const {
    double found = max(0.0, values[i]);
    for (int k = graph.offsets[i]; k < graph.offsets[i + 1]; ++k) {
      found = max(found, values[graph.columns[k]]);
    }
    largest[i] = found;
  }
};

/// Counts the rows that it makes coarse.
struct ChoiceOfWorstRows {
  double bound;
  const double* worstInReach;
  double* misfit;
  bool* isCoarse;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int /*result*/) const {
    if (!(misfit[i] > bound && misfit[i] >= worstInReach[i])) {
      return 0;
    }
    isCoarse[i] = true;
    misfit[i] = 0;
    return 1;
  }
};

int workersFor(int numRows, std::size_t scratchSize) {
  constexpr std::size_t mostScratch = std::size_t{1} << 26U;  // 512 MB
  const auto affordable = static_cast<int>(mostScratch / scratchSize);
  return max(min(min(numRows, affordable), static_cast<int>(defaultInstance<DeviceSpace>().concurrency())),
             1);
}

}  // namespace

DeviceMisfit::DeviceMisfit(const FitData& data, int caliber)
    : data_(data),
      caliber_(caliber),
      vectors_(data.vectors.data),
      residuals_(data.residuals.data),
      squaredNorms_(data.squaredNorms),
      roughness_(data.roughness),
      nearNull_(data.nearNull),
      nearNullResidual_(data.nearNullResidual),
      nearNullWeight_(data.nearNullWeight),
      mostMet_(
          static_cast<int>(min<double>(std::pow(longestRow(data.reach.graph) + 1.0, data.reach.depth - 1),
                                       StrengthTuning::mostWalkedPoints))),
      scratchSize_(ForwardSelection::scratchSize(data.view(), mostCandidates, caliber)),
      numWorkers_(workersFor(length(data.roughness), scratchSize_)),
      lists_(startOf(numWorkers_, mostCandidates + mostMet_)),
      scratch_(numWorkers_ * scratchSize_) {
  const OverlappedRows& graph = data.reach.graph;
  const int numRows = graph.owned.numRows() + graph.ghosts.numRows();
  const auto offsets = offsetsOf("Loxos::Misfit::offsets", numRows, [&](int i) { return graph.row(i).size; });
  const auto columns = uninitialized<int>("Loxos::Misfit::columns", offsets(numRows));
  forEach("Loxos::Misfit::graph", numRows,
          [&](int i) { std::copy_n(graph.row(i).columns, graph.row(i).size, columns.data() + offsets(i)); });
  offsets_ = DeviceArray(offsets);
  columns_ = DeviceArray(columns);
}

template <class Task>
void DeviceMisfit::launch(const char* label, int count, const DeviceArray<bool>& isCoarse,
                          const Task& task) const {
  const FitView view{vectors_.data(),        residuals_.data(),        data_.vectors.count,
                     data_.vectors.stride(), squaredNorms_.data(),     roughness_.data(),
                     nearNull_.data(),       nearNullResidual_.data(), nearNullWeight_.data()};
  forEachOnDevice(label, numWorkers_,
                  ItemsOfWorkers<Task>{view,
                                       {offsets_.data(), columns_.data()},
                                       data_.reach.depth,
                                       isCoarse.data(),
                                       caliber_,
                                       mostMet_,
                                       lists_.data(),
                                       scratch_.data(),
                                       static_cast<std::ptrdiff_t>(scratchSize_),
                                       numWorkers_,
                                       count,
                                       task});
}

void DeviceMisfit::coarsen(const Halo& halo, bool mpiReadsDevice, double largestMisfit,
                           const Array<bool>& isCoarse) const {
  const Stage stage("coarsening by misfit");
  const int numRows = halo.numOwned();
  const Array<double> alone = misfitsAlone(data_, isCoarse);
  const DeviceArray<double> misfit(halo.size());
  copyToDevice(misfit.data(), alone.data(), alone.size() * sizeof(double));
  const DeviceArray<bool> flags(isCoarse);
  const std::array spread{DeviceArray<double>(halo.size()), DeviceArray<double>(halo.size())};
  const DeviceReduction reduction(numRows, 1);
  DeviceHalo ghosts(halo, mpiReadsDevice);
  for (const double bound : boundsOfRounds(halo.partition(), alone, largestMisfit)) {
    // The worst row of all is always taken, so a sweep that takes none leaves none above the bound.
    for (double numTaken = 1; numTaken > 0;) {
      launch("Loxos::Device::misfit", numRows, flags, Refit{bound, largestMisfit, misfit.data()});
      double* worst = misfit.data();
      for (int step = 0; step < data_.reach.depth; ++step) {
        ghosts.exchange(worst, 1);
        forEachOnDevice(
            "Loxos::Device::worstInReach", numRows,
            LargestOfNeighbours{{offsets_.data(), columns_.data()}, worst, spread[step % 2].data()});
        worst = spread[step % 2].data();
      }
      numTaken = halo.comm().sum(*reduction.take(
          "Loxos::Device::takeWorstRows", 1, ChoiceOfWorstRows{bound, worst, misfit.data(), flags.data()}));
      ghosts.exchange(flags.data(), 1);
    }
  }
  copyToHost(isCoarse.data(), flags.data(), isCoarse.size());
}

SparseRows DeviceMisfit::fit(const Array<bool>& isCoarse, double tolerance) const {
  const Stage stage("interpolation");
  const int numRows = length(data_.roughness);
  const auto rows = select("Loxos::Interpolate::rows", numRows, [&](int i) { return !isCoarse(i); });
  const DeviceArray<int> listed(rows);
  const DeviceArray<bool> flags(isCoarse);
  const DeviceFits fits(rows, caliber_);
  launch("Loxos::Device::greedyFit", length(rows), flags, FinalFit{listed.data(), tolerance, fits.writer()});
  return fits.toHost(numRows, isCoarse);
}

}  // namespace Loxos::Details
