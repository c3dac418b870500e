#pragma once

#include "base/Pack.hpp"
#include "base/Teams.hpp"

// Products with compressed rows on the device. Several lanes share each row, so that their reads coalesce,
// and so that a few thousand long rows still fill a GPU.
namespace Loxos::Details {

/// What a kernel sees of compressed rows.
template <class T>
struct CompressedRows {
  const int* offsets;
  const int* columns;
  const T* values;

  /// Row i times `Width` vectors that are stored row by row. It is for Team::forItems().
  template <int Width>
  KOKKOS_INLINE_FUNCTION Pack<double, Width> product(const Team& team, int i, const double* x) const {
    using Sums = Pack<double, Width>;
    const int first = offsets[i];
    return team.sumOver<Sums>(offsets[i + 1] - first, [&](int k, Sums& sums) {
      sums += static_cast<double>(values[first + k]) * Sums::load(x + startOf(columns[first + k], Width));
    });
  }
};

/// The most lanes of which each still has about four entries of a row, so that summing the lanes costs
/// little.
inline int lanesForRows(int numRows, double numEntries) {
  int lanes = 2;
  while (lanes < warpWidth && 8.0 * lanes * numRows <= numEntries) {
    lanes *= 2;
  }
  return lanes;
}

/// Calls finish(i, the product of row i with x).
template <class T, int Width, class Finish>
struct TeamProduct {
  CompressedRows<T> rows;
  const double* x;
  Finish finish;

  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    team.forItems([&](int i) {
      const Pack<double, Width> sums = rows.template product<Width>(team, i, x);
      team.once([&] { finish(i, sums); });
    });
  }
};

}  // namespace Loxos::Details
