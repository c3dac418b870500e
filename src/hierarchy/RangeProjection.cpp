#include "hierarchy/RangeProjection.hpp"

#include "base/Entrywise.hpp"

namespace Loxos::Details {

RangeProjection::RangeProjection(const NullSpace& nullSpace, const ScalingAndElimination& frame,
                                 Vectors weights)
    : parts_(nullSpace.parts), frame_(frame), sums_(parts_, 1), directions_(weights.width) {
  for (int c = 0; c < weights.width; ++c) {
    const auto own = tabulate<double>("Loxos::Range::weights", length(frame.scale),
                                      [&](int i) { return weights.readColumns()(i, c); });
    const auto ofColumn = times(1 / largestMagnitude(parts_.partition, own), own);
    std::vector<Array<double>> basis;  // of the null vectors of the weighted matrix's transpose
    for (const Array<double>& z : nullSpace.basis) {
      const auto left = quotient(times(frame.rowScale, quotient(z, frame.scale)), ofColumn);
      const auto next = times(1 / largestMagnitude(parts_.partition, left), left);
      orthonormalize(parts_, basis, next);
      basis.push_back(next);
      directions_[c].push_back({times(next, ofColumn), quotient(next, ofColumn)});
    }
  }
}

Columns<const double> RangeProjection::reducedRows(Columns<const double> r, Array<double>& storage) const {
  if (frame_.before.empty()) {
    return r;
  }
  storage = tabulate<double>("Loxos::Range::rows", length(frame_.rowScale),
                             [&](int i) { return frame_.rowScale(i) * r(i, 0); });
  for (const Matrix& E : frame_.before) {
    storage = difference(storage, productOf(E, storage));
  }
  storage = quotient(storage, frame_.rowScale);
  return {storage.data(), 0, 1};
}

void RangeProjection::operator()(Vectors r) const {
  Array<double> storage;
  for (int c = 0; c < r.width; ++c) {
    const Columns<const double> rows = reducedRows(r.readColumns().part(c, 1), storage);
    for (const Direction& direction : directions_[c]) {
      sums_.take([&](int i, double* sum) { *sum += direction.leftNull(i) * rows(i, 0); });
      forRowsIn(parts_, "Loxos::Range::project",
                [&](int i, int part) { r.columns()(i, c) -= *sums_.ofPart(part) * direction.change(i); });
    }
  }
}

}  // namespace Loxos::Details
