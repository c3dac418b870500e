#include "kernels/AlgebraicDistance.hpp"

#include <cfloat>

#include "kernels/RowBuilder.hpp"

namespace Loxos::Details {

SparseRows strongConnections(const Samples& samples, const Reach& reach, double threshold, Content content) {
  const Chunks chunks(reach.graph.owned.numRows());
  const Neighbourhoods neighbourhoods(chunks, reach);
  const ChunkScratch<double> rowScratch(chunks, RowSamples::scratchSize(samples));
  const ChunkScratch<double> distances(chunks, reach.numPoints);
  const double expected = static_cast<double>(reach.graph.owned.numEntries()) * reach.depth;
  return buildRows(
      "Loxos::Distance::strongConnections", chunks, content, expected,
      KOKKOS_LAMBDA(int chunk, int i, RowWriter& out) {
        const RowSamples row(samples, i, rowScratch.of(chunk));
        const PointList near = neighbourhoods.of(chunk, i);
        double* distance = distances.of(chunk);
        double nearest = DBL_MAX;
        for (int k = 0; k < near.size; ++k) {
          distance[k] = row.distanceTo(near.points[k]);
          nearest = smaller(nearest, distance[k] > row.exactFit() ? distance[k] : DBL_MAX);
        }
        for (int k = 0; k < near.size; ++k) {
          const bool strong = threshold * distance[k] < nearest;
          if (content == Content::Values) {
            out.addIf(strong, near.points[k], distance[k]);
          } else {
            out.addIf(strong, near.points[k]);
          }
        }
      });
}

}  // namespace Loxos::Details
