#include "setup/coarsening/CompatibleSweep.hpp"

#include <cmath>

#include "sparse/SafeDiagonal.hpp"

namespace Loxos::Details {
namespace {

/// The rows, listed or not, that go with a chunk of a list that is not empty.
inline RowRange rangeAround(const Array<int>& rows, const Chunks& chunks, int chunk, int numRows) {
  return {chunk == 0 ? 0 : rows(chunks.begin(chunk)),
          chunk + 1 == chunks.count() ? numRows : rows(chunks.end(chunk))};
}

}  // namespace

void gaussSeidelSweep(const SparseRows& A, const Array<int>& rows, const Array<double>& u) {
  constexpr int rowsAhead = 8;
  const Chunks chunks(length(rows));
  const auto frozen = chunks.count() > 1 ? copyOf(u) : u;
  forEach("Loxos::Coarsen::relax", rows.size() > 0 ? chunks.count() : 0, [=](int chunk) {
    const RowRange own = rangeAround(rows, chunks, chunk, A.numRows());
    for (int r = chunks.begin(chunk), last = chunks.end(chunk); r < last; ++r) {
      const RowView row = A.row(rows(r));
      prefetchRow(A.row(rows(min(r + rowsAhead, last - 1))));
      double residual = 0;
      double frozenWeight = 0;
      for (int k = 0; k < row.size; ++k) {
        const int j = row.columns[k];
        if (own.holds(j)) {
          residual += row.values[k] * u(j);
        } else {
          residual += row.values[k] * frozen(j);
          frozenWeight += frozen(j) != 0 ? std::fabs(row.values[k]) : 0.0;  // zeros are held, not relaxed
        }
      }
      u(rows(r)) -= frozenWeight > 0 ? residual / safeDiagonal(frozenWeight) : residual;
    }
  });
}

Array<int> rowsAtInterfaces(const SparseRows& A, const Array<int>& rows) {
  const Chunks chunks(length(rows));
  const auto isAtInterface = zeros<bool>("Loxos::Coarsen::isAtInterface", A.numRows());
  forEach("Loxos::Coarsen::findInterfaces", rows.size() > 0 ? chunks.count() : 0, [=](int chunk) {
    const RowRange own = rangeAround(rows, chunks, chunk, A.numRows());
    for (int r = chunks.begin(chunk), last = chunks.end(chunk); r < last; ++r) {
      isAtInterface(rows(r)) = !staysWithin(A.row(rows(r)), own);
    }
  });
  return select("Loxos::Coarsen::atInterfaces", A.numRows(), [=](int i) { return isAtInterface(i); });
}

}  // namespace Loxos::Details
