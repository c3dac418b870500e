#include "setup/interpolation/LeastSquares.hpp"

#include "setup/interpolation/SubsetSearch.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// Cuts each list down to the `kept` points of least algebraic distance.
inline void keepNearest(PointLists& lists, int kept, const BatchSamples& fit, double* scratch) {
  if (lists.longest <= kept) {
    return;
  }
  const ByRowArray distances{scratch};
  const ByRowArray points = distances.from(kept);
  for (int k = 0; k < lists.longest; ++k) {
    ByRow distance =
        lists.whereListed(k, fit.distanceTo(lists[k], points.from(kept).data), ByRow::all(DBL_MAX));
    ByRow point = ByRow::load(lists[k]);
    for (int place = 0; place < smaller(k, kept); ++place) {
      const ByRow heldDistance = distances[place];
      const ByRow heldPoint = points[place];
      distances.set(place, smaller(heldDistance, distance));
      points.set(place, whereGreater(heldDistance, distance, point, heldPoint));
      point = whereGreater(heldDistance, distance, heldPoint, point);
      distance = larger(heldDistance, distance);
    }
    if (k < kept) {
      distances.set(k, distance);
      points.set(k, point);
    }
  }
  LOXOS_SIMD
  for (int k = 0; k < kept * batchSize; ++k) {
    lists.points[k] = static_cast<int>(points.data[k]);
  }
  lists.longest = kept;
}

/// The penalty on larger sets: the functional that `size` points must beat to replace `fewer`, which have
/// `functional`. The power rule needs a `unit` for the functional, and would reward larger sets above it.
inline double barToClear(double functional, int fewer, int size, double unit,
                         const InterpolationSettings& settings) {
  if (settings.penalty == Penalty::Power) {
    const double relative = functional < unit ? functional / unit : 1.0;
    return functional * std::pow(relative, settings.penaltyExponent * (size - fewer) - 1);
  }
  for (int point = fewer + 1; point <= size; ++point) {
    functional *= point == 2 ? settings.secondPointRatio : settings.furtherPointRatio;
  }
  return functional;
}

inline int chooseSize(const SubsetSearch& search, const BatchSamples& fit, int row,
                      const InterpolationSettings& settings) {
  const double roughness = fit.roughness()[row];
  const double exactFit = fit.exactFit()[row];
  int chosen = search.functional(row, 1) < fit.targetNorm()[row] ? 1 : 0;
  for (int size = 2; size <= settings.caliber && chosen > 0; ++size) {
    const double functional = search.functional(row, chosen);
    if (functional <= larger(exactFit, size > 2 ? settings.tolerance * roughness : 0.0)) {
      break;
    }
    chosen = search.functional(row, size) < barToClear(functional, chosen, size, roughness, settings)
                 ? size
                 : chosen;
  }
  return chosen;
}

}  // namespace

SparseRows fitInterpolation(const Samples& samples, const Reach& reach, const Array<bool>& isCoarse,
                            const InterpolationSettings& settings, const GivingUp& givingUp) {
  const int numRows = reach.graph.owned.numRows();
  const Chunks chunks(numRows);
  const Neighbourhoods neighbourhoods(chunks, reach);
  const int kept =
      settings.search == Search::Pruned ? settings.candidates : InterpolationTuning::mostExhaustiveCandidates;
  const ChunkScratch<double> batchScratch(chunks, BatchSamples::scratchSize(samples));
  const ChunkScratch<double> rankingScratch(chunks, 2 * kept * batchSize + BatchSamples::sampleSize(samples));
  const ChunkScratch<double> searchScratch(chunks, SubsetSearch::scratchSize(kept, settings.caliber, samples),
                                           0.0);
  const bool* coarse = isCoarse.data();

  const auto writeBatch = [=](int chunk, int begin, const Batch& batch, RowWriter& out) {
    const BatchSamples fit(samples, batch.rows, batchScratch.of(chunk));
    PointLists candidates = neighbourhoods.of(chunk, batch.rows, [=](int j) { return coarse[j]; });
    keepNearest(candidates, kept, fit, rankingScratch.of(chunk));
    const SubsetSearch search(fit, candidates, settings.caliber, settings.ridge * fit.roughness(),
                              searchScratch.of(chunk));
    for (int i = begin, row = 0; i < batch.end; ++i) {
      if (coarse[i]) {
        out.add(i, 1.0);
      } else {
        const int size = chooseSize(search, fit, row, settings);
        const double functional = size > 0 ? search.functional(row, size) : fit.targetNorm()[row];
        if (givingUp.misfit > 0 &&
            functional > givingUp.misfit * fit.roughness()[row] + fit.exactFit()[row]) {
          givingUp.marks(i) = true;
          out.add(i, 1.0);
        } else {
          for (int k = 0; k < size; ++k) {
            out.add(candidates[search.member(row, size, k)][row], search.weight(row, size, k));
          }
        }
        ++row;
      }
      out.endRow();
    }
  };
  return buildChunks("Loxos::Interpolate::leastSquares", chunks, Content::Values,
                     static_cast<double>(numRows) * settings.caliber, [=](int chunk, RowWriter& out) {
                       for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end;) {
                         const Batch finePoints(i, end, [=](int j) { return !coarse[j]; });
                         writeBatch(chunk, i, finePoints, out);
                         i = finePoints.end;
                       }
                     });
}

}  // namespace Loxos::Details
