#include "io/LostLineCheck.hpp"

#include "support/Random.hpp"

namespace Loxos::Tools {

void LostLineCheck::add(const MatrixEntry& entry) {
  const auto ofRow = lastRows_.find(entry.row);
  const auto ofColumn = lastRows_.find(entry.column);
  if (ofRow != lastRows_.end()) {
    ofRow->second.columns.insert(entry.column);
    ofRow->second.diagonal += entry.row == entry.column ? entry.value : 0;
  }
  if (ofColumn != lastRows_.end()) {
    ofColumn->second.rowsThatReferToIt.insert(entry.row);
  }
  if (ofRow == lastRows_.end() && ofColumn == lastRows_.end()) {
    const auto hash = [](long long i, long long j) { return scramble(scramble(i) + j); };
    imbalance_ += hash(entry.row, entry.column) - hash(entry.column, entry.row);
  }
}

std::optional<std::pair<long long, long long>> LostLineCheck::missingEntry() const {
  if (imbalance_ != 0) {
    return std::nullopt;
  }
  for (const auto& [row, seen] : lastRows_) {
    // A Dirichlet condition also leaves a row with only its diagonal, which is then mostly 1.
    const bool mayBeDirichlet =
        seen.columns.size() == 1 && (seen.diagonal == 1 || seen.rowsThatReferToIt.size() > 2);
    for (const long long other : seen.rowsThatReferToIt) {
      if (!mayBeDirichlet && seen.columns.count(other) == 0) {
        return std::pair(row, other);
      }
    }
  }
  return std::nullopt;
}

}  // namespace Loxos::Tools
