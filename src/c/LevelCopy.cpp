#include "c/LevelCopy.hpp"

#include <numeric>

#include "setup/coarsening/Splitting.hpp"

namespace Loxos::Details {
namespace {

std::vector<std::int64_t> rowNumbersOf(const Inspection& inspection, std::size_t l, int base) {
  const Partition& partition = inspection.outlines()[l].partition;
  std::vector<std::int64_t> numbers(partition.numOwned());
  if (l == 0) {
    std::iota(numbers.begin(), numbers.end(), partition.first() + base);
  } else {
    const std::vector<GlobalId> ids = coarseRowIds(*inspection.outlines()[l - 1].splitting);
    std::transform(ids.begin(), ids.end(), numbers.begin(), [=](GlobalId id) { return id + base; });
  }
  return numbers;
}

}  // namespace

LevelCopy::LevelCopy(Inspection& inspection, std::size_t l, int base)
    : rowNumbers_(rowNumbersOf(inspection, l, base)),
      A_(copyOf(inspection.levelMatrix(l), rowNumbers_, base)),
      P_{{base}, {}, {}} {
  if (l + 1 < inspection.outlines().size()) {
    P_ = copyOf(inspection.interpolation(l), rowNumbersOf(inspection, l + 1, base), base);
    for (const int point : toVector(inspection.outlines()[l].splitting->coarsePoints)) {
      coarsePoints_.push_back(rowNumbers_[point]);
    }
  }
}

LevelCopy::Rows LevelCopy::copyOf(const Matrix& M, const Indices& columnNumbers, int base) {
  const auto numbers = M.columns.withGhosts(toArray("Loxos::columnNumbers", columnNumbers));
  Rows copy{{base}, {}, {}};
  for (int i = 0; i < M.numRows(); ++i) {
    const RowView row = M.rows.row(i);
    for (int k = 0; k < row.size; ++k) {
      copy.columns.push_back(numbers(row.columns[k]));
      copy.values.push_back(row.values[k]);
    }
    copy.offsets.push_back(copy.offsets.back() + row.size);
  }
  return copy;
}

loxos_rows LevelCopy::Rows::view() const {
  return {static_cast<std::int64_t>(offsets.size()) - 1, offsets.data(), columns.data(), values.data()};
}

loxos_level LevelCopy::view() const {
  return {rowNumbers_.data(), A_.view(), P_.view(), static_cast<std::int64_t>(coarsePoints_.size()),
          coarsePoints_.data()};
}

}  // namespace Loxos::Details
