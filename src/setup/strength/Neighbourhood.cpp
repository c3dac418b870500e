#include "setup/strength/Neighbourhood.hpp"

#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {

OverlappedRows edgesTo(const OverlappedRows& graph, const Array<bool>& isMarked) {
  const auto select = [marked = isMarked.data()](const SparseRows& rows) {
    return buildRows("Loxos::Search::edgesTo", Chunks(rows.numRows()), Content::Pattern, rows.numEntries(),
                     [&](int, int i, RowWriter& out) {
                       const RowView row = rows.row(i);
                       for (int k = 0; k < row.size; ++k) {
                         out.addIf(marked[row.columns[k]], row.columns[k]);
                       }
                     });
  };
  return {select(graph.owned), select(graph.ghosts)};
}

}  // namespace Loxos::Details
