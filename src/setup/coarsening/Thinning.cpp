#include "setup/coarsening/Thinning.hpp"

#include <algorithm>
#include <cmath>

#include "base/Stage.hpp"
#include "setup/Sampling.hpp"
#include "setup/coarsening/IndependentSet.hpp"
#include "setup/interpolation/GreedyInterpolation.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// Each coarse point depends on those that two paths of at most two steps lead to. Along a single line of
/// couplings there are none, and a sweep would not smooth enough for fewer points.
SparseRows pathsBetween(const ScaledMatrix& level, const Reach& reach, const Array<bool>& isCoarse) {
  // In a plane, thinning across the seam between two ranks' or threads' lattices costs iterations. With long
  // rows it costs few, and seams hold more points.
  const bool keepsSeams = !hasLongRows(level);
  const Chunks chunks(reach.graph.owned.numRows());
  const int longest = longestRow(reach.graph);
  const ChunkScratch<int> scratch(chunks, startOf(longest, longest + 1) + 1);
  const Chunks lattices = selectionChunks(level);
  const bool* coarse = isCoarse.data();
  const auto writeRow = [&](int chunk, int i, RowWriter& out) {
    if (!coarse[i] ||
        (keepsSeams && !staysWithin(reach.graph.owned.row(i), lattices.rowsOf(lattices.chunkOf(i))))) {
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
  return buildRows("Loxos::Thin::paths", chunks, Content::Pattern, reach.graph.owned.numEntries(), writeRow);
}

bool mayPay(const ScaledMatrix& level, const Array<bool>& isCoarse, const SparseRows& paths) {
  const auto count = [&](const auto& test) {
    return sumOver<double>("Loxos::Thin::count", level.numRows(), test);
  };
  const std::vector<double> sums =
      level.comm().sum(std::vector{count([&](int i) { return isCoarse(i); }),
                                   count([&](int i) { return isCoarse(i) && paths.rowSize(i) == 0; })});
  const auto rows = static_cast<double>(level.partition().size());
  const bool isDear = sums[0] > CoarseningTuning::dearShare * rows || hasLongRows(level);
  return isDear && sums[1] <= CoarseningTuning::mostUncontested * sums[0];
}

/// The points from which no coarse one is within so many steps.
Array<bool> outOfReach(const Matrix& graph, const Array<bool>& isCoarse, int steps) {
  auto isOut = tabulate<bool>("Loxos::Thin::isOut", graph.numRows(), [&](int i) { return !isCoarse(i); });
  for (int step = 0; step < steps; ++step) {
    const auto wasOut = graph.columns.withGhosts(isOut);
    forEach("Loxos::Thin::spread", graph.numRows(), [&](int i) {
      const RowView row = graph.rows.row(i);
      isOut(i) = wasOut(i) && row.size > 0 &&
                 std::all_of(row.columns, row.columns + row.size, [&](int j) { return wasOut(j); });
    });
  }
  return isOut;
}

/// The geometric mean of the misfits in a sample of the fine rows, or 0 if too many are poor.
double usualMisfit(const Evidence& evidence, InterpolationSettings settings, const Array<bool>& isCoarse) {
  const auto isSkipped = outsideSample(evidence.level);
  settings.candidates *= 2;  // this fit does not rank them
  const auto misfit = fitGreedily(evidence.samples, evidence.search.reach(settings.depth),
                                  evidence.search.overlap.columns.withGhosts(isCoarse), settings, isSkipped)
                          .misfit;
  const auto fitted = select("Loxos::Thin::fitted", length(misfit), [&](int i) { return misfit(i) > 0; });
  const auto sumOf = [&](const auto& term) {
    return sumOver<double>("Loxos::Thin::misfits", length(fitted),
                           [&](int k) { return term(misfit(fitted(k))); });
  };
  const std::vector<double> sums = evidence.level.comm().sum(
      std::vector{1.0 * length(fitted), sumOf([](float m) { return m > InterpolationTuning::poorMisfit; }),
                  sumOf([](float m) { return std::log(m); })});
  return sums[1] < CoarseningTuning::mostPoorFits * sums[0] ? std::exp(sums[2] / sums[0]) : 0.0;
}

}  // namespace

double thinCoarsePoints(const Evidence& evidence, const StrengthGraph& strength,
                        const InterpolationSettings& fit, const Array<bool>& isCoarse) {
  const Stage stage("thinning");
  const Halo& halo = evidence.search.overlap.columns;
  const auto isKept = resized(evidence.search.isDense, isCoarse.size(), isCoarse.size());
  const SparseRows paths = pathsBetween(evidence.level, evidence.search.reach(2), halo.withGhosts(isCoarse));
  if (!mayPay(evidence.level, isCoarse, paths)) {
    return 0;
  }
  const Chunks chunks = selectionChunks(evidence.level);
  addIndependentSet(chunks, StrengthGraph({halo.partition(), halo, paths}, 2), isCoarse, isKept);
  addIndependentSet(chunks, strength, outOfReach(strength.dependencies, isKept, fit.depth), isKept);
  const double usual = usualMisfit(evidence, fit, isKept);
  if (usual > 0) {
    copyInto(isCoarse, isKept);
  }
  return CoarseningTuning::hopelessOverUsual * usual;
}

}  // namespace Loxos::Details
