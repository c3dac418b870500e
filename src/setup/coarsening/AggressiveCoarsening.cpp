#include "setup/coarsening/AggressiveCoarsening.hpp"

#include <algorithm>
#include <cmath>

#include "base/Stage.hpp"
#include "setup/Sampling.hpp"
#include "setup/coarsening/IndependentSet.hpp"
#include "setup/interpolation/LeastSquares.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// The graph in which a coarse point depends on those to which two paths of at most two steps lead. Along a
/// single line of couplings no two paths meet, and there a sweep would not smooth enough for fewer points.
SparseRows pathsBetween(const ScaledMatrix& level, const Chunks& subdomains, const Reach& reach,
                        const Array<bool>& isCoarse) {
  // In a plane, dropping coarse points at the interface between two ranks or threads costs iterations. With
  // long rows it costs few, and the interfaces hold more points.
  const bool keepsInterfaces = !level.hasLongRows();
  const Chunks chunks(reach.graph.owned.numRows());
  const int longest = longestRow(reach.graph);
  const ChunkScratch<int> scratch(chunks, startOf(longest, longest + 1) + 1);
  const bool* coarse = isCoarse.data();
  const auto writeRow = [&](int chunk, int i, RowWriter& out) {
    if (!coarse[i] || (keepsInterfaces &&
                       !staysWithin(reach.graph.owned.row(i), subdomains.rowsOf(subdomains.chunkOf(i))))) {
      return;
    }
    int* const ends = scratch.of(chunk);
    int* last = ends;
    const auto arrive = [&](int j) {
      *last = j;
      last += static_cast<int>(coarse[j]) & static_cast<int>(j != i);
    };
    const RowView row = reach.graph.owned.row(i);
    for (int k = 0; k < row.size; ++k) {
      const RowView onward = reach.graph.row(row.columns[k]);
      arrive(row.columns[k]);
      std::for_each(onward.columns, onward.columns + onward.size, arrive);
    }
    std::sort(ends, last);

    for (const int* end = ends; end + 1 < last; ++end) {
      out.addIf((end == ends || end[-1] != *end) && end[1] == *end, *end);
    }
  };
  return buildRows("Loxos::Aggressive::paths", chunks, Content::Pattern, reach.graph.owned.numEntries(),
                   writeRow);
}

bool mayPay(const ScaledMatrix& level, const Array<bool>& isCoarse, const SparseRows& paths) {
  const auto count = [&](const auto& test) {
    return sumOver<double>("Loxos::Aggressive::count", level.numRows(), test);
  };
  const std::vector<double> sums =
      level.comm().sum(std::vector{count([&](int i) { return isCoarse(i); }),
                                   count([&](int i) { return isCoarse(i) && paths.rowSize(i) == 0; })});
  const auto rows = static_cast<double>(level.partition().size());
  const bool isCostly = sums[0] > CoarseningTuning::costlyShare * rows || level.hasLongRows();
  return isCostly && sums[1] <= CoarseningTuning::mostUncontested * sums[0];
}

/// The geometric mean of the misfits in a sample of the fine rows, or zero if too many fit poorly.
double usualMisfit(const LevelData& data, const Array<bool>& isCoarse, const InterpolationSettings& fit) {
  const auto isSkipped = outsideSample(data.level);
  const auto rows = select("Loxos::Aggressive::sample", data.level.numRows(),
                           [&](int i) { return !isSkipped(i) && !isCoarse(i); });
  double count = 0;
  double logarithms = 0;
  double numPoor = 0;
  for (const double misfit : trialMisfits(data.samples, data.search.reach(fit.depth),
                                          data.search.overlap.columns.withGhosts(isCoarse), fit, rows)) {
    count += misfit > 0 ? 1 : 0;
    logarithms += misfit > 0 ? std::log(misfit) : 0.0;
    numPoor += misfit > CoarseningTuning::poorMisfit ? 1 : 0;
  }
  const std::vector<double> sums = data.level.comm().sum(std::vector{count, logarithms, numPoor});
  return sums[2] < CoarseningTuning::mostPoorFits * sums[0] ? std::exp(sums[1] / sums[0]) : 0.0;
}

}  // namespace

Array<bool> outOfReach(const Matrix& graph, const Array<bool>& isCoarse, int steps) {
  auto isOut =
      tabulate<bool>("Loxos::Aggressive::isOut", graph.numRows(), [&](int i) { return !isCoarse(i); });
  for (int step = 0; step < steps; ++step) {
    const auto wasOut = graph.columns.withGhosts(isOut);
    forEach("Loxos::Aggressive::spread", graph.numRows(), [&](int i) {
      const RowView row = graph.rows.row(i);
      isOut(i) = wasOut(i) && row.size > 0 &&
                 std::all_of(row.columns, row.columns + row.size, [&](int j) { return wasOut(j); });
    });
  }
  return isOut;
}

std::optional<Array<bool>> aggressiveCoarsePoints(const ScaledMatrix& level, const Chunks& subdomains,
                                                  const SearchGraph& search, const StrengthGraph& strength,
                                                  const Array<bool>& isCoarse, int depth) {
  const Stage stage("aggressive coarsening");
  const Halo& halo = search.overlap.columns;
  auto isKept = resized(search.isDense, isCoarse.size(), isCoarse.size());
  const SparseRows paths = pathsBetween(level, subdomains, search.reach(2), halo.withGhosts(isCoarse));
  if (!mayPay(level, isCoarse, paths)) {
    return std::nullopt;
  }
  addIndependentSet(subdomains, StrengthGraph({halo.partition(), halo, paths}, 2), isCoarse, isKept);
  addIndependentSet(subdomains, strength, outOfReach(strength.dependencies, isKept, depth), isKept);
  return isKept;
}

double coarsenAggressively(const LevelData& data, const StrengthGraph& strength,
                           const InterpolationSettings& fit, const Array<bool>& isCoarse) {
  const auto isKept =
      aggressiveCoarsePoints(data.level, data.plan.subdomains, data.search, strength, isCoarse, fit.depth);
  if (!isKept) {
    return 0;
  }
  const Stage stage("aggressive coarsening");
  const double usual = usualMisfit(data, *isKept, fit);
  if (usual > 0) {
    copyInto(isCoarse, *isKept);
  }
  return CoarseningTuning::promotionOverUsual * usual;
}

}  // namespace Loxos::Details
