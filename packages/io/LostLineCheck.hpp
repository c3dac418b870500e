#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>

#include "io/EntryReader.hpp"

namespace Loxos::Tools {

/// hypre's files do not count their entries, so one that has lost its last lines still looks whole. But if
/// the pattern is symmetric except for gaps in the last row of a file, that is the likely cause.
class LostLineCheck {
 public:
  /// Before any entry is added.
  void addLastRow(long long row) { lastRows_[row] = {}; }
  void add(const MatrixEntry& entry);
  /// The position of an entry that seems lost.
  std::optional<std::pair<long long, long long>> missingEntry() const;

 private:
  struct LastRow {
    std::set<long long> columns;
    std::set<long long> rowsThatReferToIt;
    double diagonal = 0;
  };

  std::map<long long, LastRow> lastRows_;
  std::uint64_t imbalance_ = 0;  ///< of the other entries: a hash that their mirror images cancel
};

}  // namespace Loxos::Tools
