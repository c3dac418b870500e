#pragma once

#include "distributed/Matrix.hpp"

namespace Loxos::Details {

/// A matrix whose pattern is made symmetric by stored zeros, with a_ji beside each a_ij.
struct EntryPairs {
  Matrix matrix;
  Array<double> transposedValue;  ///< by entry
};

/// The columns in each row of A must ascend. Those of the result extend them. Collective.
EntryPairs withTransposedEntries(const Matrix& A);

/// t_i a_ij / t_j, in place. Collective.
void transformSimilarly(const EntryPairs& pairs, const Array<double>& t);

}  // namespace Loxos::Details
