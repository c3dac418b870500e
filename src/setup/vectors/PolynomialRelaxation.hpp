#pragma once

#include "base/Polynomial.hpp"
#include "base/VectorBlock.hpp"
#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// Steps of a polynomial in D^-1 A, where A has a unit diagonal and D holds the sums of its rows' magnitudes.
/// It copies A into a form that is quick to sweep: single precision, no diagonal, and rows padded to whole
/// groups of entries.
class PolynomialRelaxation {
 public:
  explicit PolynomialRelaxation(const SparseRows& A);

  /// One step on Av = 0. `older` holds the step before `v`, and receives the one after. Ghost rows of v are
  /// current.
  void sweep(PolynomialStep step, const VectorBlock& v, const VectorBlock& older) const;

 private:
  Array<int> offsets_;
  Array<int> columns_;
  Array<float> values_;
  Array<float> inverseNorms_;
};

}  // namespace Loxos::Details
