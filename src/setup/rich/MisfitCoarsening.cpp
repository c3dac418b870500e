#include "setup/rich/MisfitCoarsening.hpp"

#include <cfloat>

#include "base/Entrywise.hpp"
#include "base/Stage.hpp"
#include "setup/rich/PrincipalAxes.hpp"
#include "setup/rich/Settings.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

Array<double> squaredNormsOf(const VectorBlock& block, int numRows) {
  return tabulate<double>("Loxos::Misfit::norms", numRows, [&](int i) {
    DoublePack squares;
    for (int k = 0; k < block.stride(); k += packSize) {
      const DoublePack values = DoublePack::load(block.row(i) + k);
      squares += values * values;
    }
    return squares.sum();
  });
}

Array<double> meanOverNeighbours(const Overlap& graph, const Array<double>& values) {
  const auto all = graph.columns.withGhosts(values);
  return tabulate<double>("Loxos::Misfit::mean", graph.columns.numOwned(), [&](int i) {
    const RowView row = graph.rows.owned.row(i);
    double sum = all(i);
    for (int k = 0; k < row.size; ++k) {
      sum += all(row.columns[k]);
    }
    return sum / (row.size + 1);
  });
}

}  // namespace

FitData fitDataOf(const Matrix& A, const VectorBlock& vectors, const Array<float>& nearNull,
                  const SearchGraph& search, int depth) {
  const Stage stage("weights");
  const VectorBlock residuals = accurateProduct(A.rows, vectors);
  const auto norms = squaredNormsOf(vectors, search.overlap.columns.size());
  // A single row's residuals may be small by chance, and then no fit would satisfy it.
  const auto meanNear = [&](const Array<double>& squares) {
    return meanOverNeighbours(search.overlap, meanOverNeighbours(search.overlap, squares));
  };
  const auto roughness = meanNear(squaredNormsOf(residuals, A.numRows()));
  const auto nearNullValues = search.overlap.columns.withGhosts(
      tabulate<double>("Loxos::Misfit::nearNullValues", A.numRows(), [&](int i) { return nearNull(i); }));
  const auto nearNullResidual = productOf(A, nearNullValues);
  const auto nearNullRoughness = meanNear(times(nearNullResidual, nearNullResidual));
  const auto nearNullWeight = uninitialized<double>("Loxos::Misfit::nearNullWeight", A.numRows());
  // Below this share of a point's squared norm, the Gram matrix holds only rounding errors.
  constexpr double leastShare = 1000 * DBL_EPSILON;
  forEach("Loxos::Misfit::roughness", A.numRows(), [&](int i) {
    roughness(i) = std::max({roughness(i), leastShare * norms(i), 1.0 * FLT_MIN});
    // Its residuals count as much as those of one other vector.
    const double size = max(vectors.count * nearNullRoughness(i),
                            RichTuning::leastEnergy * nearNullValues(i) * nearNullValues(i));
    nearNullWeight(i) = size > 0 ? roughness(i) / size : 0.0;
  });
  return {vectors,        residuals,        norms,          roughness,
          nearNullValues, nearNullResidual, nearNullWeight, search.reach(depth)};
}

Array<double> misfitsAlone(const FitData& data, const Array<bool>& isCoarse) {
  return tabulate<double>("Loxos::Misfit::alone", length(data.roughness),
                          [&](int i) { return isCoarse(i) ? 0.0 : GreedyFit::misfitAlone(data, i); });
}

std::vector<double> boundsOfRounds(const Partition& partition, const Array<double>& misfits,
                                   double largestMisfit) {
  constexpr double fall = RichTuning::fallOfBound;
  const double worst = max(largestMagnitude(partition, misfits), largestMisfit);
  std::vector<double> bounds;
  for (int round = static_cast<int>(std::log(worst / largestMisfit) / std::log(fall)); round >= 0; --round) {
    bounds.push_back(largestMisfit * std::pow(fall, round));
  }
  return bounds;
}

void coarsenByMisfit(const FitData& data, const Halo& halo, const PanelOrder& order, int caliber,
                     double largestMisfit, const Array<bool>& isCoarse) {
  const Stage stage("coarsening by misfit");
  const Chunks& chunks = order.chunks;
  const Array<double> misfit = misfitsAlone(data, isCoarse);
  const GreedyFit::Scratch scratch(chunks, data);
  const auto published = copyOf(isCoarse);
  const auto takeTurn = [&](int chunk, int phase, double bound) {
    GreedyFit fit(data, scratch, chunk, caliber);
    const CoarsePoints coarse{published.data(), isCoarse.data(), chunks.rowsOf(chunk)};
    for (int panel = order.panelsOf(chunk, phase).begin; panel < order.panelsOf(chunk, phase).end; ++panel) {
      order.forRowsOf(panel, [&](int, int i) {
        // More coarse points only lower a misfit, so a row that was good enough need not be fitted again.
        if (misfit(i) > bound) {
          const double left = fit.fit(i, coarse, largestMisfit);
          isCoarse(i) = left > bound;
          misfit(i) = isCoarse(i) ? 0.0 : left;
        }
      });
    }
  };
  for (const double bound : boundsOfRounds(halo.partition(), misfit, largestMisfit)) {
    for (int phase = 0; phase < order.numPhases; ++phase) {
      forEach("Loxos::Misfit::select", chunks.count(), [&](int chunk) { takeTurn(chunk, phase, bound); });
      halo.exchange(isCoarse);
      copyInto(published, isCoarse);
    }
  }
}

SparseRows fitGreedily(const FitData& data, const Array<bool>& isCoarse, int caliber, double tolerance) {
  const Stage stage("interpolation");
  const int numRows = length(data.roughness);
  const Chunks chunks(numRows);
  const GreedyFit::Scratch scratch(chunks, data);
  return buildChunks("Loxos::Interpolate::greedy", chunks, Content::Values,
                     static_cast<double>(numRows) * caliber, [&](int chunk, RowWriter& out) {
                       GreedyFit fit(data, scratch, chunk, caliber);
                       for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
                         if (isCoarse(i)) {
                           out.add(i, 1.0);
                         } else {
                           fit.fit(i, {isCoarse.data()}, tolerance);
                           fit.write(out);
                         }
                         out.endRow();
                       }
                     });
}

}  // namespace Loxos::Details
