#pragma once

#include "base/Pack.hpp"
#include "panels/Grouping.hpp"

namespace Loxos::Details {

/// Inverts block + diag(excess) by Gauss-Jordan elimination. A block is singular if it holds a whole floating
/// part of the problem, so the excess grows wherever a pivot would be lost in the rounding of the entries.
inline void invertDiagonalBlock(const double* block, double* excess, double* inverse) {
  constexpr double leastPivot = 1e-6;
  using Column = Pack<double, panelHeight>;
  const auto unit = [](int k) { return Column::of([k](int lane) { return lane == k; }); };
  Column columns[panelHeight];
  for (int k = 0; k < panelHeight; ++k) {
    columns[k] = Column::load(block + startOf(k, panelHeight)) + excess[k] * unit(k);
  }
  LOXOS_UNROLL(8)
  for (int k = 0; k < panelHeight; ++k) {
    const double diagonal = block[startOf(k, panelHeight + 1)];
    const double pivot = columns[k][k] > leastPivot * diagonal ? columns[k][k] : diagonal;
    excess[k] += pivot - columns[k][k];
    const Column others = Column::all(1) - unit(k);
    const Column multipliers = (1 / pivot) * (unit(k) - others * columns[k]);
    LOXOS_UNROLL(8)
    for (Column& column : columns) {
      column = others * column + column[k] * multipliers;
    }
    columns[k] = multipliers;
  }
  for (int k = 0; k < panelHeight; ++k) {
    columns[k].store(inverse + startOf(k, panelHeight));
  }
}

}  // namespace Loxos::Details
