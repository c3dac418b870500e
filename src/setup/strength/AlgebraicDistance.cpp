#include "setup/strength/AlgebraicDistance.hpp"

#include <cfloat>

#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {

SparseRows strongConnections(const Samples& samples, const Reach& reach, double threshold, Content content) {
  const Chunks chunks(reach.graph.owned.numRows());
  const Neighbourhoods neighbourhoods(chunks, reach);
  const ChunkScratch<double> batchScratch(chunks, BatchSamples::scratchSize(samples));
  const ChunkScratch<double> sample(chunks, BatchSamples::sampleSize(samples));
  const ChunkScratch<double> distances(chunks, startOf(neighbourhoods.capacity(), batchSize));

  const auto writeBatch = [=](int chunk, const Batch& batch, RowWriter& out) {
    const BatchSamples fit(samples, batch.rows, batchScratch.of(chunk));
    const PointLists near = neighbourhoods.of(chunk, batch.rows, [](int) { return true; });
    const ByRowArray distance{distances.of(chunk)};
    ByRow nearest = ByRow::all(DBL_MAX);
    for (int k = 0; k < near.longest; ++k) {
      distance.set(k, near.whereListed(k, fit.distanceTo(near[k], sample.of(chunk)), ByRow()));
      nearest = whereGreater(distance[k], fit.exactFit(), smaller(nearest, distance[k]), nearest);
    }
    for (int row = 0; row < batch.size; ++row) {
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
    }
  };
  const double expected = static_cast<double>(reach.graph.owned.numEntries()) * reach.depth * reach.depth;
  return buildChunks("Loxos::Distance::strongConnections", chunks, content, expected,
                     [=](int chunk, RowWriter& out) {
                       for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; i += batchSize) {
                         writeBatch(chunk, Batch(i, end, [](int) { return true; }), out);
                       }
                     });
}

}  // namespace Loxos::Details
