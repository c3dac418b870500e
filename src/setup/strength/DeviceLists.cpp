#include "setup/strength/DeviceLists.hpp"

#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {

DeviceLists::DeviceLists(const Reach& reach, const Array<int>& rows, const Array<bool>& isWanted)
    : rows(rows) {
  const Chunks chunks(length(rows));
  const Neighbourhoods neighbourhoods(chunks, reach);
  const auto wants = [wanted = isWanted.size() > 0 ? isWanted.data() : nullptr](int j) {
    return wanted == nullptr || wanted[j];
  };
  const auto writeChunk = [&](int chunk, RowWriter& out) {
    for (int first = chunks.begin(chunk), end = chunks.end(chunk); first < end; first += batchSize) {
      int batch[batchSize];
      for (int row = 0; row < batchSize; ++row) {
        batch[row] = rows(min(first + row, end - 1));
      }
      const PointLists<HostLanes> near = neighbourhoods.of(chunk, batch, wants);
      for (int row = 0; row < min(batchSize, end - first); ++row) {
        for (int k = 0; k < near.sizes[row]; ++k) {
          out.addIf(true, near[k][row]);
        }
        out.endRow();
      }
    }
  };
  const double expected = static_cast<double>(reach.graph.owned.numEntries()) * reach.depth * reach.depth;
  const SparseRows all = buildChunks("Loxos::Search::lists", chunks, Content::Pattern, expected, writeChunk);
  lists = DeviceRows(all);
  longest = longestRow(all);
}

}  // namespace Loxos::Details
