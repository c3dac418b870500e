#include "setup/strength/AlgebraicDistance.hpp"

#include <cfloat>

#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {

SparseRows strongConnections(const Samples& samples, const Reach& reach, double threshold, Content content,
                             const Array<bool>& isSkipped) {
  const auto takesPart = [skipped = isSkipped.size() > 0 ? isSkipped.data() : nullptr](int i) {
    return skipped == nullptr || !skipped[i];
  };
  const Chunks chunks(reach.graph.owned.numRows());
  const Neighbourhoods neighbourhoods(chunks, reach);
  const ChunkScratch<double> batchScratch(chunks, BatchSamples::scratchSize(samples));
  const ChunkScratch<double> sample(chunks, BatchSamples::sampleSize(samples));
  const ChunkScratch<double> distances(chunks, startOf(neighbourhoods.capacity(), batchSize));

  const auto writeBatch = [=](int chunk, int begin, const Batch& batch, RowWriter& out) {
    const BatchSamples fit(samples, batch.rows, batchScratch.of(chunk));
    const PointLists near = neighbourhoods.of(chunk, batch.rows, [](int) { return true; });
    const ByRowArray distance{distances.of(chunk)};
    ByRow nearest = ByRow::all(DBL_MAX);
    for (int k = 0; k < near.longest; ++k) {
      distance.set(k, near.whereListed(k, fit.distanceTo(near[k], sample.of(chunk)), ByRow()));
      nearest = whereGreater(distance[k], fit.exactFit(), smaller(nearest, distance[k]), nearest);
    }
    for (int i = begin, row = 0; i < batch.end; ++i) {
      if (!takesPart(i)) {
        out.endRow();
        continue;
      }
      const double bar = nearest[row];
      for (int k = 0; k < near.sizes[row]; ++k) {
        const bool strong = threshold * distance.at(k, row) < bar;
        if (content == Content::Values) {
          out.addIf(strong, near[k][row], distance.at(k, row));
        } else {
          out.addIf(strong, near[k][row]);
        }
      }
      out.endRow();
      ++row;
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

}  // namespace Loxos::Details
