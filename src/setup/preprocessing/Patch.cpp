#include "setup/preprocessing/Patch.hpp"

#include "distributed/Graphs.hpp"
#include "setup/Sampling.hpp"

namespace Loxos::Details {
namespace {

GlobalId patchSizeOf(const UserMatrix& user) {
  constexpr GlobalId leastWholeOverPatch = 24;  // so that the trial costs little beside the whole setup
  return min(rowsInSample, user.A.rowPartition.size() / leastWholeOverPatch);
}

template <class Value>
Array<Value> onPatch(const Array<Value>& values, const std::vector<int>& rows) {
  return tabulate<Value>("Loxos::patch", static_cast<int>(rows.size()),
                         [&](int k) { return values(rows[k]); });
}

}  // namespace

bool hasPatch(const UserMatrix& user) {
  constexpr int mostRanks = 8;          // on more, most would idle during its setup
  constexpr GlobalId leastRows = 1000;  // a smaller patch is easy on any problem
  return patchSizeOf(user) >= leastRows && user.A.comm().size() <= mostRanks;
}

Patch patchOf(const UserMatrix& user, const std::vector<Array<double>>& vectors) {
  const std::vector<int> rows = innermostPatch(user.A, patchSizeOf(user));
  Patch patch{user, {}};
  patch.matrix.A = principalSubmatrix(user.A, rows);
  patch.matrix.ids.ofRow = onPatch(user.ids.ofRow, rows);
  for (const Array<double>& vector : vectors) {
    patch.vectors.push_back(onPatch(vector, rows));
  }
  return patch;
}

}  // namespace Loxos::Details
