#include "setup/interpolation/GreedyInterpolation.hpp"

#include "setup/interpolation/GreedyFit.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {

GreedyRows fitGreedily(const Samples& samples, const Reach& reach, const Array<bool>& isCoarse,
                       const InterpolationSettings& settings, const Array<bool>& isSettled) {
  const int numRows = reach.graph.owned.numRows();
  const Chunks chunks(numRows);
  const Neighbourhoods neighbourhoods(chunks, reach);
  const ChunkScratch<double> batchScratch(chunks, BatchSamples::scratchSize(samples));
  const ChunkScratch<double> fitScratch(chunks, GreedyFit::scratchSize(settings.candidates, samples));
  const auto misfit = zeros<float>("Loxos::Interpolate::misfit", numRows);
  const bool* coarse = isCoarse.data();

  const auto writeRow = [&](int chunk, const BatchSamples& batch, int row, const PointLists& candidates,
                            RowWriter& out) {
    const double roughness =
        larger(batch.roughness()[row], floatRounding * floatRounding * batch.targetNorm()[row]);
    GreedyFit fit(samples, batch, row, candidates, settings.ridge * roughness, fitScratch.of(chunk));
    while (fit.size() < settings.caliber &&
           fit.functional() > (fit.size() > 0 ? settings.tolerance * roughness : 0.0) &&
           fit.extend((fit.size() > 0 ? settings.furtherPointRatio : 1.0) * fit.functional())) {
    }
    double weights[largestCaliber];
    fit.weights(weights);
    for (int k = 0; k < fit.size(); ++k) {
      out.add(candidates[fit.member(k)][row], weights[k]);
    }
    return roughness > 0 ? static_cast<float>(fit.functional() / roughness) : 0.0F;
  };
  const auto isFitted = [&](int i) { return !coarse[i] && (isSettled.size() == 0 || !isSettled(i)); };
  const auto writeChunk = [&](int chunk, RowWriter& out) {
    for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end;) {
      const Batch finePoints(i, end, isFitted);
      const BatchSamples batch(samples, finePoints.rows, batchScratch.of(chunk));
      PointLists candidates = neighbourhoods.of(chunk, finePoints.rows, [=](int j) { return coarse[j]; });
      for (int& size : candidates.sizes) {
        size = smaller(size, settings.candidates);
      }
      for (int row = 0; i < finePoints.end; ++i) {
        if (coarse[i]) {
          out.add(i, 1.0);
        } else if (isFitted(i)) {
          misfit(i) = writeRow(chunk, batch, row++, candidates, out);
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
