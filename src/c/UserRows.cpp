#include "c/UserRows.hpp"

#include <algorithm>
#include <limits>

#include "base/Stage.hpp"
#include "base/Text.hpp"

namespace Loxos::Details {
namespace {

constexpr long long mostOnARank = std::numeric_limits<int>::max() / 2;

template <class Index>
std::string faultInOffsets(int base, Index numRows, const Index* offsets, const Index* columns) {
  if (numRows < 0 || numRows >= mostOnARank) {
    return concat("has ", numRows, " rows, but must have from 0 to 2^30");
  }
  if (numRows == 0) {
    return "";
  }
  if (offsets == nullptr || offsets[0] != base) {
    return concat("has offsets that are null or do not start at ", base);
  }
  if (const Index* fall = std::is_sorted_until(offsets, offsets + numRows + 1); fall <= offsets + numRows) {
    return concat("has offsets that fall at place ", fall - offsets + base);
  }
  if (offsets[numRows] >= mostOnARank) {
    return "holds over 2^30 entries, so use more ranks";
  }
  return offsets[numRows] > base && columns == nullptr ? "has null for its columns, or too few of them" : "";
}

void refuseIfAny(Communicator& comm, const std::string& fault) {
  comm.raiseIfAny(fault.empty() ? "" : concat("Loxos: the matrix on rank ", comm.rank(), ' ', fault, '.'));
}

}  // namespace

template <class Index>
UserRows::UserRows(const Comm& comm, int base, Index numRows, const Index* offsets, const Index* columns,
                   const double* values)
    : base_(base) {
  const Stage stage("import");
  refuseIfAny(*comm, faultInOffsets(base, numRows, offsets, columns));
  const Partition partition(comm, static_cast<int>(numRows));
  const int numEntries = numRows > 0 ? static_cast<int>(offsets[numRows]) - base : 0;
  const int stray = findFirst("Loxos::Import::checkColumns", numEntries, [&](int k) {
    return columns[k] < base || columns[k] - base >= partition.size();
  });
  refuseIfAny(*comm, stray < 0 ? ""
                               : concat("has the column ", columns[stray], ", but columns must be from ",
                                        base, " to ", partition.size() - 1 + base));

  // Ghosts are numbered by their ids, so that the order within the rows does not matter.
  const GlobalId first = partition.first() + base;
  const auto isGhost = [&](int k) { return columns[k] < first || columns[k] >= first + numRows; };
  const std::vector<int> ghostEntries = toVector(select("Loxos::Import::findGhosts", numEntries, isGhost));
  std::vector<GlobalId> ghosts(ghostEntries.size());
  std::transform(ghostEntries.begin(), ghostEntries.end(), ghosts.begin(), [&](int k) { return columns[k]; });
  std::sort(ghosts.begin(), ghosts.end());
  ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
  const auto localIndex = [&](int k) {
    return isGhost(k)
               ? numRows + (std::lower_bound(ghosts.begin(), ghosts.end(), columns[k]) - ghosts.begin())
               : columns[k] - first;
  };
  rows_ = {tabulate<int>("Loxos::offsets", partition.numOwned() + 1,
                         [&](int i) { return i > 0 ? offsets[i] - base : 0; }),
           tabulate<int>("Loxos::columns", numEntries, localIndex),
           uninitialized<double>("Loxos::values", numEntries)};
  std::for_each(ghosts.begin(), ghosts.end(), [=](GlobalId& id) { id -= base; });
  columns_ = Halo(partition, ghosts);
  setValues(values);
}

template UserRows::UserRows(const Comm&, int, std::int32_t, const std::int32_t*, const std::int32_t*,
                            const double*);
template UserRows::UserRows(const Comm&, int, std::int64_t, const std::int64_t*, const std::int64_t*,
                            const double*);

void UserRows::setValues(const double* values) {
  refuseIfAny(columns_.comm(), values == nullptr && rows_.numEntries() > 0
                                   ? "has null for its values, or too few of them"
                                   : "");
  copyBytes(rows_.values.data(), values, rows_.values.size() * sizeof(double));
}

UserMatrix UserRows::view() const {
  const auto ids = tabulate<GlobalId>("Loxos::userIds", partition().numOwned(),
                                      [first = partition().first() + base_](int i) { return first + i; });
  return {{partition(), columns_, rows_}, {ids, base_}};
}

}  // namespace Loxos::Details
