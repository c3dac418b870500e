#include "setup/interpolation/LeastSquares.hpp"

#include "setup/interpolation/PortableFit.hpp"
#include "setup/interpolation/SubsetFit.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {

SparseRows fitInterpolation(const WeightedVectors& samples, const Reach& reach, const Array<bool>& isCoarse,
                            const InterpolationSettings& settings, const GivingUp& givingUp) {
  if (samples.kernels == Kernels::Portable) {
    return fitInterpolationOnDevice(samples, reach, isCoarse, settings, givingUp);
  }
  const SampleView view = samples.onHost();
  const int numRows = reach.graph.owned.numRows();
  const Chunks chunks(numRows);
  const Neighbourhoods neighbourhoods(chunks, reach);
  const ChunkScratch<double> scratch(chunks, SubsetFit<HostLanes>::scratchSize(view, settings), 0.0);
  const bool* coarse = isCoarse.data();

  const auto writeBatch = [=](int chunk, int begin, const Batch& batch, RowWriter& out) {
    const auto candidates = neighbourhoods.of(chunk, batch.rows, [=](int j) { return coarse[j]; });
    const SubsetFit<HostLanes> fit(view, batch.rows, candidates, settings, {scratch.of(chunk)});
    for (int i = begin, row = 0; i < batch.end; ++i) {
      if (coarse[i]) {
        out.add(i, 1.0);
      } else if (!fit.write(row++, givingUp.misfit, out)) {
        givingUp.marks(i) = true;
        out.add(i, 1.0);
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

std::vector<double> trialMisfits(const WeightedVectors& samples, const Reach& reach,
                                 const Array<bool>& isCoarse, const InterpolationSettings& settings,
                                 const Array<int>& rows) {
  const SampleView view = samples.onHost();
  const Chunks one(length(rows), 1);
  const Neighbourhoods neighbourhoods(one, reach);
  const ChunkScratch<double> scratch(one, SubsetFit<HostLanes>::scratchSize(view, settings), 0.0);
  std::vector<double> misfits;
  for (int first = 0; first < length(rows); first += batchSize) {
    Batch batch(first, length(rows), [](int) { return true; });
    std::transform(batch.rows, batch.rows + batchSize, batch.rows, rows);
    const auto candidates = neighbourhoods.of(0, batch.rows, isCoarse);
    const SubsetFit<HostLanes> fit(view, batch.rows, candidates, settings, {scratch.of(0)});
    for (int row = 0; row < batch.size; ++row) {
      misfits.push_back(fit.misfit(row));
    }
  }
  return misfits;
}

}  // namespace Loxos::Details
