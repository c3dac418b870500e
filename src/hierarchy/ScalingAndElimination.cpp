#include "hierarchy/ScalingAndElimination.hpp"

#include "base/Entrywise.hpp"

namespace Loxos::Details {

void ScalingAndElimination::rescale(const Array<double>& byRow, const Array<double>& byColumn) {
  for (const Matrix& E : before) {
    scaleEntries(E.rows, byRow, reciprocal(E.columns.withGhosts(byRow)));
  }
  for (const Matrix& F : after) {
    scaleEntries(F.rows, reciprocal(byColumn), F.columns.withGhosts(byColumn));
  }
  rowScale = times(byRow, rowScale);
  scale = times(byColumn, scale);
}

Array<double> ScalingAndElimination::toUser(Array<double> x) const {
  for (const Matrix& F : after) {
    x = difference(x, productOf(F, x));
  }
  return times(scale, x);
}

}  // namespace Loxos::Details
