#include "setup/interpolation/GreedyInterpolation.hpp"

#include "setup/interpolation/GreedyFit.hpp"
#include "setup/interpolation/PortableFit.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {

GreedyRows fitGreedily(const Samples& samples, const Reach& reach, const Array<bool>& isCoarse,
                       const InterpolationSettings& settings, const Array<bool>& isSettled) {
  const int numRows = reach.graph.owned.numRows();
  const bool* coarse = isCoarse.data();
  const auto isFitted = [&](int i) { return !coarse[i] && (isSettled.size() == 0 || !isSettled(i)); };
  if (samples.kernels == Kernels::Portable) {
    return fitGreedilyOnDevice(samples, reach, isCoarse,
                               select("Loxos::Interpolate::rows", numRows, isFitted), settings);
  }
  const SampleView view = samples.onHost();
  const Chunks chunks(numRows);
  const Neighbourhoods neighbourhoods(chunks, reach);
  const ChunkScratch<double> batchScratch(chunks, BatchSamples<HostLanes>::scratchSize(view));
  const ChunkScratch<double> fitScratch(chunks, GreedyFit<HostLanes>::scratchSize(settings.candidates, view));
  const auto misfit = zeros<float>("Loxos::Interpolate::misfit", numRows);
  const auto writeChunk = [&](int chunk, RowWriter& out) {
    for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end;) {
      const Batch finePoints(i, end, isFitted);
      const BatchSamples<HostLanes> batch(view, finePoints.rows, {batchScratch.of(chunk)});
      const auto candidates = neighbourhoods.of(chunk, finePoints.rows, [=](int j) { return coarse[j]; });
      for (int row = 0; i < finePoints.end; ++i) {
        if (coarse[i]) {
          out.add(i, 1.0);
        } else if (isFitted(i)) {
          misfit(i) = writeGreedyFit(view, batch, row++, candidates, settings, {fitScratch.of(chunk)}, out);
        }
        out.endRow();
      }
    }
  };
  return {buildChunks("Loxos::Interpolate::greedy", chunks, Content::Values,
                      static_cast<double>(numRows) * settings.caliber, writeChunk),
          misfit};
}

}  // namespace Loxos::Details
