#pragma once

#include "base/Loops.hpp"
#include "base/Random.hpp"
#include "hierarchy/Level.hpp"

// Samples of a level's rows, from which the setup learns at little cost what holds for most of them.
namespace Loxos::Details {

/// A sample of this size measures a share of a few percent to within a tenth, on a level of any size.
constexpr GlobalId rowsInSample = 4000;

/// This rank's rows of a sample of about `size` over all ranks: one from each run of so many consecutive
/// ids, at a scattered place so that it does not fall in step with a grid or with the partition.
inline Array<int> sampledRows(const Partition& partition, GlobalId size = rowsInSample) {
  const auto spacing = max<GlobalId>(partition.size() / size, 1);
  std::vector<int> rows;
  for (GlobalId run = partition.first() / spacing; run * spacing < partition.first() + partition.numOwned();
       ++run) {
    if (const GlobalId id = run * spacing + static_cast<GlobalId>(scramble(run) % spacing);
        partition.owns(id)) {
      rows.push_back(static_cast<int>(id - partition.first()));
    }
  }
  return toArray("Loxos::sample", rows);
}

/// By owned row. The sample is scattered, so that it does not fall in step with any grid.
inline Array<bool> outsideSample(const ScaledMatrix& level) {
  const auto first = level.partition().first();
  const std::uint64_t bar = UINT64_MAX / max(level.partition().size(), rowsInSample) * rowsInSample;
  return tabulate<bool>("Loxos::outsideSample", level.numRows(),
                        [=](int i) { return scramble(first + i) > bar; });
}

}  // namespace Loxos::Details
