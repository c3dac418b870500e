#include "hierarchy/RangeProjection.hpp"

#include "base/Entrywise.hpp"

namespace Loxos::Details {
namespace {

struct ScaledRows {
  const double* scale;
  bool divides;
  Columns<const double> x;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int c) const {
    return divides ? x(i, c) / scale[i] : scale[i] * x(i, c);
  }
};

/// x - E x
struct RowsAfterElimination {
  CompressedRows<double> E;
  Columns<const double> x;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int c) const {
    double product = 0;
    for (int k = E.offsets[i]; k < E.offsets[i + 1]; ++k) {
      product += E.values[k] * x(E.columns[k], c);
    }
    return x(i, c) - product;
  }
};

}  // namespace

RangeProjection::RangeProjection(const NullSpace& nullSpace, const ScalingAndElimination& frame,
                                 Vectors weights, const KernelSettings& kernels)
    : numRows_(length(frame.scale)),
      products_(partProductsIn(kernels.memory(), nullSpace.parts)),
      shares_(startOf(nullSpace.parts.count, blockWidth)) {
  const Parts& parts = nullSpace.parts;
  const int width = weights.width;
  const auto block = [&] { return uninitialized<double>("Loxos::Range::block", startOf(numRows_, width)); };
  const Array<double> allWeights = block();
  (weights.memory == Memory::Host ? copyBytes : copyToHost)(allWeights.data(), weights.data,
                                                            weights.bytesOf(numRows_));
  std::vector<Array<double>> ofColumns;
  for (int c = 0; c < width; ++c) {
    const auto own = tabulate<double>("Loxos::Range::weights", numRows_,
                                      [&](int i) { return allWeights(startOf(i, width) + c); });
    ofColumns.push_back(times(1 / largestMagnitude(parts.partition, own), own));
  }
  // For each vector of the block, the null vectors of the weighted matrix's transpose.
  std::vector<std::vector<Array<double>>> bases(width);
  for (const Array<double>& z : nullSpace.basis) {
    const auto ofTranspose = times(frame.rowScale, quotient(z, frame.scale));
    const Array<double> leftNull = block();
    const Array<double> change = block();
    for (int c = 0; c < width; ++c) {
      const auto left = quotient(ofTranspose, ofColumns[c]);
      const auto next = times(1 / largestMagnitude(parts.partition, left), left);
      orthonormalize(parts, bases[c], next);
      bases[c].push_back(next);
      const auto unweighted = quotient(next, ofColumns[c]);
      forEach("Loxos::Range::directions", numRows_, [&](int i) {
        leftNull(startOf(i, width) + c) = next(i) * ofColumns[c](i);
        change(startOf(i, width) + c) = -unweighted(i);
      });
    }
    directions_.push_back({{kernels.memory(), leftNull}, {kernels.memory(), change}});
  }
  int numColumns = 0;
  for (const Matrix& E : frame.before) {
    numColumns = max(numColumns, eliminations_.emplace_back(E, kernels).numColumns());
  }
  if (!eliminations_.empty()) {
    rowScale_ = {kernels.memory(), frame.rowScale};
    for (PlacedArray<double>& rows : reduced_) {
      rows = PlacedArray<double>(kernels.memory(), startOf(numColumns, width));
    }
  }
}

Vectors RangeProjection::reducedRows(Vectors r) const {
  if (eliminations_.empty()) {
    return r;
  }
  Vectors rows{reduced_[0].data(), r.width, r.memory};
  Vectors next{reduced_[1].data(), r.width, r.memory};
  fillColumns(numRows_, rows.columns(), ScaledRows{rowScale_.data(), false, r.readColumns()});
  for (const PlacedMatrix& E : eliminations_) {
    E.exchange(rows);
    fillColumns(numRows_, next.columns(), RowsAfterElimination{E.rows(), rows.readColumns()});
    std::swap(rows, next);
  }
  fillColumns(numRows_, rows.columns(), ScaledRows{rowScale_.data(), true, rows.readColumns()});
  return rows;
}

void RangeProjection::operator()(Vectors r) {
  const Vectors rows = reducedRows(r);
  const auto columnsOf = [&](const PlacedArray<double>& block) {
    return Vectors{block.data(), r.width, r.memory}.readColumns();
  };
  for (const Direction& direction : directions_) {
    products_->measure(columnsOf(direction.leftNull), rows, shares_.data());
    products_->add(columnsOf(direction.change), shares_.data(), r);
  }
}

}  // namespace Loxos::Details
