#include "sparse/Transpose.hpp"

#include <algorithm>
#include <vector>

#include "base/Atomics.hpp"
#include "base/Loops.hpp"

namespace Loxos::Details {
namespace {

/// Calls use(place, i, k) for each wanted entry k, of row i, where the place is next(its column), which then
/// goes up.
template <bool IsShared, class Use>
void dealEntries(const char* label, const SparseRows& rows, RowRange wanted, int* next, const Use& use) {
  const Chunks chunks(rows.numRows());
  forEach(label, chunks.count(), [&](int chunk) {
    const int* offsets = rows.offsets.data();
    const int* columns = rows.columns.data();
    for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
      for (int k = offsets[i], last = offsets[i + 1]; k < last; ++k) {
        if (const int j = columns[k]; wanted.holds(j)) {
          use(IsShared ? fetchAndAdd(next[j], 1) : next[j]++, i, k);
        }
      }
    }
  });
}

/// Threads fill a row in any order. Few rows have entries from more than one.
void sortRows(const SparseRows& rows, const Array<int>& ends) {
  forEach("Loxos::Transpose::sort", rows.numRows(), [&](int j) {
    const int first = rows.offsets(j);
    int* columns = rows.columns.data();
    if (std::is_sorted(columns + first, columns + ends(j))) {
      return;
    }
    if (rows.values.size() == 0) {
      std::sort(columns + first, columns + ends(j));
      return;
    }
    std::vector<std::pair<int, double>> entries;
    for (int k = first; k < ends(j); ++k) {
      entries.emplace_back(columns[k], rows.values(k));
    }
    std::sort(entries.begin(), entries.end());
    for (int k = first; k < ends(j); ++k) {
      std::tie(columns[k], rows.values(k)) = entries[k - first];
    }
  });
}

template <bool IsShared>
SparseRows transposeAs(const SparseRows& rows, RowRange wanted, Content content, const SparseRows& appended) {
  const auto next = zeros<int>("Loxos::Transpose::next", wanted.end);
  const Chunks chunks(rows.numRows());
  forEach("Loxos::Transpose::count", chunks.count(), [&, wanted, counts = next.data()](int chunk) {
    const int* columns = rows.columns.data();
    for (int k = rows.offsets(chunks.begin(chunk)), end = rows.offsets(chunks.end(chunk)); k < end; ++k) {
      if (const int j = columns[k]; wanted.holds(j)) {
        IsShared ? fetchAndAdd(counts[j], 1) : counts[j]++;
      }
    }
  });
  const auto offsets = offsetsOf("Loxos::Transpose::offsets", wanted.end, [&](int j) {
    return next(j) + (j < appended.numRows() ? appended.rowSize(j) : 0);
  });
  const bool hasValues = content == Content::Values;
  SparseRows result{offsets, uninitialized<int>("Loxos::columns", offsets(wanted.end)),
                    uninitialized<double>("Loxos::values", hasValues ? offsets(wanted.end) : 0)};

  copyInto(next, slice(offsets, 0, wanted.end));
  dealEntries<IsShared>("Loxos::Transpose::fill", rows, wanted, next.data(),
                        [hasValues, columns = result.columns.data(), values = result.values.data(),
                         from = rows.values.data()](int place, int i, int k) {
                          columns[place] = i;
                          if (hasValues) {
                            values[place] = from[k];
                          }
                        });
  if (IsShared) {
    sortRows(result, next);
  }
  forEach("Loxos::Transpose::append", appended.numRows(), [&](int j) {
    const RowView rest = appended.row(j);
    std::copy_n(rest.columns, rest.size, result.columns.data() + next(j));
    if (hasValues) {
      std::copy_n(rest.values, rest.size, result.values.data() + next(j));
    }
  });
  return result;
}

}  // namespace

SparseRows transposeRows(const SparseRows& rows, RowRange wanted, Content content,
                         const SparseRows& appended) {
  return (Chunks(rows.numRows()).count() > 1 ? transposeAs<true> : transposeAs<false>)(rows, wanted, content,
                                                                                       appended);
}

}  // namespace Loxos::Details
