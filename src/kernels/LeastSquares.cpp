#include "kernels/LeastSquares.hpp"

#include "kernels/RowBuilder.hpp"
#include "kernels/SubsetSearch.hpp"

namespace Loxos::Details {
namespace {

KOKKOS_INLINE_FUNCTION PointList coarseAmong(PointList list, const Array<bool>& isCoarse) {
  int size = 0;
  for (int k = 0; k < list.size; ++k) {
    list.points[size] = list.points[k];
    size += static_cast<int>(isCoarse(list.points[k]));
  }
  return {list.points, size};
}

/// The `kept` points of least algebraic distance.
KOKKOS_INLINE_FUNCTION PointList nearestAmong(PointList list, int kept, const RowSamples& row,
                                              double* distance) {
  if (list.size <= kept) {
    return list;
  }
  for (int k = 0; k < list.size; ++k) {
    distance[k] = row.distanceTo(list.points[k]);
  }
  for (; list.size > kept; --list.size) {
    int farthest = 0;
    double greatest = distance[0];
    for (int k = 1; k < list.size; ++k) {
      farthest = distance[k] > greatest ? k : farthest;
      greatest = larger(greatest, distance[k]);
    }
    list.points[farthest] = list.points[list.size - 1];
    distance[farthest] = distance[list.size - 1];
  }
  return list;
}

/// The penalty on larger sets: the functional that `size` points must beat to replace `current`.
/// The power rule needs a `unit` for the functional, and would reward larger sets above it.
KOKKOS_INLINE_FUNCTION double barToClear(const Subset& current, int size, double unit,
                                         const InterpolationSettings& settings) {
  const int added = size - current.size;
  if (settings.penalty == Penalty::Power) {
    const double relative = current.functional < unit ? current.functional / unit : 1.0;
    return current.functional * std::pow(relative, settings.penaltyExponent * added - 1);
  }
  double bar = current.functional;
  for (int point = current.size + 1; point <= size; ++point) {
    bar *= point == 2 ? settings.secondPointRatio : settings.furtherPointRatio;
  }
  return bar;
}

KOKKOS_INLINE_FUNCTION Subset chooseSubset(SubsetSearch& search, int numCandidates, const RowSamples& row,
                                           const InterpolationSettings& settings) {
  Subset chosen = search.best(1);
  const int caliber = chosen.size == 0 ? 0 : smaller(settings.caliber, numCandidates);
  for (int size = 2; size <= caliber; ++size) {
    if (chosen.functional <= larger(row.exactFit(), size > 2 ? settings.tolerance * row.roughness() : 0.0)) {
      break;
    }
    const Subset rival = search.best(size);
    if (rival.size == size && rival.functional < barToClear(chosen, size, row.roughness(), settings)) {
      chosen = rival;
    }
  }
  return chosen;
}

int mostCandidates(const Chunks& chunks, const Neighbourhoods& neighbourhoods, const Array<bool>& isCoarse) {
  return maxOver<int>(
      "Loxos::Interpolate::countCandidates", chunks.count(), KOKKOS_LAMBDA(int chunk) {
        int most = 0;
        for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
          most = larger(most, isCoarse(i) ? 0 : coarseAmong(neighbourhoods.of(chunk, i), isCoarse).size);
        }
        return most;
      });
}

}  // namespace

SparseRows fitInterpolation(const Samples& samples, const Reach& reach, const Array<bool>& isCoarse,
                            const InterpolationSettings& settings) {
  constexpr int exhaustiveLimit = 512;  // the Gram matrix grows with its square
  const int numRows = reach.graph.owned.numRows();
  const Chunks chunks(numRows);
  const Neighbourhoods neighbourhoods(chunks, reach);
  const int kept = settings.search == Search::Pruned
                       ? settings.candidates
                       : smaller(mostCandidates(chunks, neighbourhoods, isCoarse), exhaustiveLimit);
  const ChunkScratch<double> rowScratch(chunks, RowSamples::scratchSize(samples));
  const ChunkScratch<double> distances(chunks, reach.numPoints);
  const ChunkScratch<double> searchScratch(
      chunks, SubsetSearch::scratchSize(kept, settings.caliber, samples.vectors.stride()));
  return buildRows(
      "Loxos::Interpolate::leastSquares", chunks, Content::Values,
      static_cast<double>(numRows) * settings.caliber, KOKKOS_LAMBDA(int chunk, int i, RowWriter& out) {
        if (isCoarse(i)) {
          out.add(i, 1.0);
          return;
        }
        const RowSamples row(samples, i, rowScratch.of(chunk));
        const PointList candidates =
            nearestAmong(coarseAmong(neighbourhoods.of(chunk, i), isCoarse), kept, row, distances.of(chunk));
        SubsetSearch search(row, candidates.points, candidates.size, settings.ridge * row.roughness(),
                            searchScratch.of(chunk));
        const Subset chosen = chooseSubset(search, candidates.size, row, settings);
        double weights[largestCaliber];
        search.solve(chosen, weights);
        for (int k = 0; k < chosen.size; ++k) {
          out.add(candidates.points[chosen.members[k]], weights[k]);
        }
      });
}

}  // namespace Loxos::Details
